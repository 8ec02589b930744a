"""Exact arithmetic.

polynomials      with rational coefficients
symmetry         maps of the variables, orbits, and means over a group
roots            real algebraic numbers, and signs at them
points           with algebraic coordinates
irreducibility   of a polynomial in one name
"""
