"""Exact numbers, and what may truly be printed of them. Nothing here knows of theorems.

decimals      a rational as a decimal, rounded in a stated direction
reals         a number of a number field: its exact sign, and bounds as close as one asks
constants     such a number or a constant expression, handled alike
algebraic     minimal polynomials, and the generator in which a polynomial is shortest
radicals      an algebraic number in square roots
expressions   the terms and factors of an expression, and the sides of a box
"""
