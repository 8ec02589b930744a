"""Exact numbers, and what may truly be printed of them. Nothing here knows of theorems.

decimals      a rational as a decimal, rounded in a stated direction
constants     a number of a number field, or a constant expression: its exact sign, and bounds as close as one asks
algebraic     minimal polynomials, and the generator in which a polynomial is shortest
symbolic      all of these as SymPy objects, and in square roots where that is short
expressions   the terms and factors of an expression, and the sides of a box
"""
