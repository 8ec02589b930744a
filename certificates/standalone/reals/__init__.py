"""Real numbers as balls, for version 2.

balls        arithmetic that rounds outward, at a rising precision
elementary   square roots, exp, sin, cos, log and atan, each by a series with a bound on its rest
series       truncated Taylor series and polynomials, as lists of coefficients
windows      the series of a polynomial of high degree, from short polynomials
"""
