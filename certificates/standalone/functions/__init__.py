"""The records of the functions.

elementary   exp, log, sin, cos and atan, which the abbreviations of the grammar need
erf          erf and erfc. Like each file below, it is found without being listed
logarithmic  asinh, cbrt and xlogx, whose balls come from logarithms
gamma        lgamma, its derivatives polygamma(n, u), and those of 1/gamma, rgamma(n, u)
bessel       besselj(n, u) and besseli(n, u)
"""
