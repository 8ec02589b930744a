"""An approximant with machine coefficients as source code, in C or in Python.

    rules     the arithmetic: Horner's rule for powers and splines, and Clenshaw's for the Chebyshev basis
    dialects  how each language writes numbers, calls, statements and comments

No text of the user's becomes code. A variable keeps its name only if that is a letter and digits, and a comment keeps
only characters that cannot end it.
"""

import re
import textwrap
from collections.abc import Sequence

from certify.algebra.chebyshev import ChebyshevBasis
from certify.algebra.machine import MachineFormat
from certify.present.code.dialects import dialect
from certify.present.code.rules import Body
from certify.problem.statement import Problem

COMMENT_WIDTH = 96
_PLAIN_NAME = re.compile(r"[A-HJ-Za-z][0-9]{0,3}")  # I is a macro of C's.


def source_code(
    language: str,
    problem: Problem,
    chebyshev: ChebyshevBasis | None,
    coefficients: Sequence[float],
    numbers: MachineFormat,
    paragraphs: Sequence[str],
) -> str:
    """Return the function `approximant`, below a comment that has the paragraphs. Or raise InputError."""
    spelling, names = dialect(language, numbers), problem.variables
    if not all(map(_PLAIN_NAME.fullmatch, names)):
        names = tuple(f"x{i + 1}" for i in range(len(names))) if names[1:] else ("x",)
        paragraphs = [*paragraphs, f"The argument{'s are' if names[1:] else ' is'} {', '.join(problem.variables)}."]
    body = Body(spelling, names)
    value = body.chebyshev(chebyshev, coefficients) if chebyshev else body.of_space(problem, coefficients)
    wrapper = textwrap.TextWrapper(COMMENT_WIDTH, break_long_words=False, break_on_hyphens=False)
    lines = [line for each in paragraphs for line in ["", *wrapper.wrap(_harmless(each))]]
    return spelling.function(lines[1:], names, body.statements, value, body.needs_library)


def _harmless(text: str) -> str:
    """Return the text with nothing that ends or nests a comment, joins two lines, or names an encoding."""
    plain = re.sub(r"[^A-Za-z0-9 _.,;:'()\[\]{}<=>+*/^|%-]", "_", text)
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=coding)(?=[:=])", " ", plain)
