"""Limits: what a file may ask of the checker. Nothing here can make a claim pass; it can only stop the work."""

MAX_BYTES = 2**27
MAX_PUNCTUATION = 2**23
MAX_DIGITS = 200_000
MAX_TERMS = 500_000
MAX_VARIABLES = 32
MAX_NAME = 100
MAX_DEGREE = 1000
MAX_LATER_DEGREE = 4000  # on the degree and a whole exponent, for a problem of version 3 in one variable
MAX_ROOT_DEGREE = 256
MAX_DIRECTIONS = 200_000
MAX_SPLIT = 16
MAX_ORBIT = 100_000
MAX_NESTING = 50
MAX_DEPTH = 200
MAX_NORM = 32
MAX_ROWS = 1_000_000
MAX_SERIES_ORDER = 1200

MAX_PRECISION = 2**20  # for the sign of an algebraic number
MAX_WORKING_PRECISION = 2**16  # for enclosed weights, bisections and integrals
