"""Exact questions about sets that polynomial inequalities give. How a set is typed is for `sets/`.

constraints    a set as a union of lists of inequalities, with abs, max and min taken out
polygons       a polygon as convex pieces
coefficients   polynomials with irrational coefficients, multiplied out
pieces         the normal form, and which pieces are empty
cover          whether some sets cover another, and the closure of a set that is not closed
decision       the questions that those two leave to Z3
"""
