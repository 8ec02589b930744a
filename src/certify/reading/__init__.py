"""What users type, as a Request: exact, within `limits`, and never evaluated as code.

Take the words f="|x|" degree=2 domain="[-1,1]" subject="p(0)=0".

1. `words` parts them into keys and values, and merges a problem file. From Python the keys come directly.
2. `syntax/` turns each value into tokens: |x| becomes abs ( x ).
3. `sets/` reads the structure of the domain, one box, and `keys/variables.py` finds that x is the only variable.
4. The domain becomes the piece x + 1 >= 0, 1 - x >= 0, in the normal form of `geometry/`, and f is parsed to abs(x).
5. `keys/` adds the space, of degree 2, and the condition 1 * p(0) + 0 = 0.

`request` takes steps 2 to 5 in turn, and returns the Problem with what is asked about it. With the key `data`, the
table that `data/` reads takes the place of steps 3 and 4. `decoding` gives the text of either kind of file.
`box` reads the box of a Chebyshev basis.

A new key is named in `keys/spelling.py`, read by a file of `keys/` with a limit in `limits`, and called from
`request.py`. A new word for a condition goes in SHAPES and `_shape` of `keys/subject.py`; a new notation for p or f
in `keys/derivatives.py`; a new kind of set in `sets/simple.py`; a new spelling of an operator in `syntax/scanner.py`.
"""

from certify.reading.keys.candidates import Candidate
from certify.reading.request import Request, read_keys
from certify.reading.words import read_words

__all__ = ["Candidate", "Request", "read_keys", "read_words"]
