"""Version 2, by the sections of docs/format-2.md.

halving        proves that expressions in one variable are >= 0 on an interval
grammar        reads an expression
intervals      sets in one variable
space          the basis, and the cells between the knots
problem        the problem
requirements   what it asks of the coefficients
statement      all that the proofs refer to
upper          the upper proof, with one proof for each requirement:
bisection        in one variable,
derivation       or in any number, with steps by
models           Chebyshev models,
charts           and in version 3 with charts,
taylor           Taylor models on them, and
subdivision      the moves that cover the set with them
sites          the sites, dependent members and weights of a lower proof, in every norm
lower          the lower proof
theorem        the problem in words
certificate    the top level
"""
