"""Expressions, their values and their signs, for version 2.

nodes         an expression as a tree
table         what the checker must know of a function
derivatives   by the usual rules
places        Taylor series at a point and on an interval: values, signs, and where an expression is defined
symbols       polynomials in symbols, for the test for 0
facts         expressions in those symbols, on a set where some are known to be >= 0
"""
