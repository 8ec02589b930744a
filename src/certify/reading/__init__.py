"""What users type, as a Request: exact, within the stated limits, and never evaluated as code.

Text (tokens) and Python objects (objects) become tokens. The domain's shape (regions) and the words (names) settle
the variables. The parser (expressions) then computes in guarded arithmetic: on any expression (formulas), on those in
which p occurs (forms), or over a number field (candidates).
"""

from certify.reading.keys.candidates import Candidate
from certify.reading.request import Request, default_digits, read_keys
from certify.reading.words import read_words

__all__ = ["Candidate", "Request", "default_digits", "read_keys", "read_words"]
