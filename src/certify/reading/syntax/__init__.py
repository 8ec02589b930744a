"""From text and Python objects to tokens, and from tokens to exact expressions. Nothing is evaluated as code.

tokens        the Token, and its kinds
scanner       text as tokens, with abs(u) for |u|
objects       Python values as tokens, with `symbolic` for SymPy's
lists         brackets, commas and semicolons
names         which words are functions, which are variables, and which are products of those
parser        the grammar of an expression, computed in one of two arithmetics, which hold it to the limits:
              `polynomials`, or any `expressions`, whose algebraic constants `roots` writes
numbers       values that must be one number
"""
