"""Exact numbers for the reader, the provers and the printers. The checker has its own, and imports none of this.

decimals      rationals on decimal grids
roots         one real root: an interval that isolates it, a ball to any precision, and the points that it generates
fields        the number field that a root generates
polynomials   polynomials over a field
chebyshev     the Chebyshev basis of a box
machine       the numbers that a machine holds: half, float and double
constants     algebraic numbers as a certificate writes them, and constants rounded to rationals
elimination   sparse Gaussian elimination, for `equations` (linear equations with any constants) and `dependence`
              (which columns of constants are combinations of others)

Nothing here imports NumPy, as reading a problem must start quickly.
"""
