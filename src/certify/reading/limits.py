"""How large an input may be. Each limit is checked before the work that it bounds, and stated in docs/problems.md."""

from math import ceil, log2

VARIABLES = 10
DEGREE = 200
LINE_DEGREE = 2000  # Of f, the weight and p, for a plain problem in one variable. Any other needs large matrices.
MONOMIALS = 50_000  # Up to the problem's degree, in the variables that the solver has to keep.
ALL_MONOMIALS = 200_000  # The same in all the variables, as the checker meets them. Also the terms of any polynomial.
DIGITS = 3000
LEVEL = 200

PIECES = 64
CONDITIONS = 200  # Relations, boxes and named domains in one set. Also conditions on p, and the terms of one.
CONSTRAINTS = 5000  # In all the pieces together. The cross-polytope has 2^d.
KINKS = 10  # Side by side in one inequality. Each doubles the constraints, or the pieces.
NODES = 100
NODE_DIGITS = 60  # The determinants that decide interpolation are NODES^2 times as long.

DEPTH = 40  # Operations inside one another, past polynomials. A certificate may open 50 brackets at once.
PARTS = 10_000  # Operations and terms in the text of an expression that is not a polynomial.
EXPONENT = 1000  # The numerator and the denominator of a power of anything but a polynomial.
ORDER = 32  # Of a derivative.
FORMULA_ORDER = 6  # Of a derivative of anything but a rational polynomial.
FUNCTION_ORDER = 100  # The n of besselj(n, u) and its kin.
MEMBERS = 5000  # Of the basis, in any problem but the classical one.
ERRORS = 50  # Expressions in `error`.
KNOTS = 200  # For each variable.
VERTICES = 64
NORM = 32
DECISION_SECONDS = 10  # For one question about sets, such as whether they cover the domain.
STRAY_SECONDS = 1  # Z3 finds a stray point of a strict case at once, but may never show that there is none.
EXACT_WORK = 2**32  # Rough nanoseconds spent on signs of constants, and on deriving the conditions.

DATA_ROWS = 1_000_000
DATA_NUMBERS = 3_000_000
DATA_BYTES = 100_000_000
DATA_DIGITS = 1000  # Of one cell, and of the power of ten that it is multiplied by.
WORK_PER_ROW = 10**6  # What each row adds to EXACT_WORK, for the sets of a weight.
DATA_MEMBERS = 400  # Of the basis, for a table. Each pivot of its linear program costs their square.

FIELD_DEGREE = 32
WORKING_FIELD_DEGREE = 64  # All the numbers named on the way to P; its coefficients may need fewer.
EXTENSION_DEGREE = 128  # The degree of a root's polynomial times that of the field before it.
EXTENSION_BITS = 1_000_000  # That degree squared, times the bits of the coefficients: the size of the determinants.
ROOTS = 100  # Different roots in one candidate.
ROOT_PRECISION = 2**14  # Bits spent on telling two real numbers apart.

CHARACTERS = 1_000_000  # Of one value, and the bytes of a file.
TOKENS = 100_000
DOMAIN_TOKENS = 10_000  # Its shape is read once for each level of brackets.
NESTING = 100  # The parser takes at most six Python frames for each level.
NAME_LENGTH = 40
NUMBER_DIGITS = 10_000
NUMBER_BITS = ceil(NUMBER_DIGITS * log2(10))
POLYNOMIAL_BITS = 2**27  # The coefficients of one polynomial, or the numbers of one text, together: 16 MiB.
WORK = 10**9  # Products of machine words spent on expanding one value: a few seconds.


def degree(key: str, variables: int) -> int:
    """Return the highest degree that may be typed for a key, in so many variables."""
    return LINE_DEGREE if variables == 1 and key in ("f", "k", "weight", "degree") else DEGREE
