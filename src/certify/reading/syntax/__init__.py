"""From text and Python objects to tokens, and from tokens to exact expressions. Nothing is evaluated as code.

tokens        the Token, and its kinds
scanner       text as tokens; `bars` then turns |u| into abs(u)
objects       Python values as tokens, with `symbolic` for SymPy's and `series` for NumPy's
lists         brackets, commas and semicolons
functions     which words are functions; `names` says which are variables, or products of them
parser        the grammar of an expression, computed in one of two arithmetics, which hold it to the limits:
              `polynomials`, or any `expressions`, whose algebraic constants `roots` writes
numbers       values that must be one number
"""
