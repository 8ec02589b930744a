"""How C and Python write numbers, calls, statements and comments."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from certify.algebra.machine import FORMATS, MachineFormat, hexadecimal
from certify.errors import InputError

LANGUAGES = ("c", "python")
# The functions that both languages' libraries have, by their names here.
_LIBRARY = "abs acos acosh asin asinh atan atanh cbrt cos cosh erf erfc exp expm1 gamma lgamma log log1p log2 pow"
_LIBRARY += " sin sinh sqrt tan tanh max min"


@dataclass(frozen=True)
class Statement:
    """name = value"""

    name: str
    value: str


class Dialect:
    """Python. It computes in doubles, and its shortest decimals are exact."""

    arithmetic = FORMATS["double"]

    def number(self, x: float) -> str:
        return repr(x)

    def constant(self, x: fmpq) -> str:
        """Return the nearest number of the arithmetic."""
        if abs(near := self.arithmetic.nearest(x)) > self.arithmetic.greatest or (x and not near):
            raise InputError(f"a constant of the basis is outside the range of a {self.arithmetic.name}")
        return self.number(float(near))

    def call(self, name: str, arguments: Sequence[str]) -> str:
        if name not in _LIBRARY.split():
            raise InputError(f"the basis calls {name.split()[0]}, which the libraries of C and Python lack")
        return f"{self._function_name(name)}({', '.join(arguments)})"

    def _function_name(self, name: str) -> str:
        return name if name in ("abs", "max", "min") else f"math.{name}"

    def step(self, conditions: Sequence[str], value: str) -> str:
        """Return the value where all the conditions hold, and else 0."""
        return f"({value} if {' and '.join(conditions)} else 0.0)"

    def function(
        self, comment: Sequence[str], names: Sequence[str], body: Sequence[Statement], value: str, needs_library: bool
    ) -> str:
        head = [*(f"# {line}".rstrip() for line in comment), *["import math", "", ""] * needs_library]
        steps = [f"    {each.name} = {each.value}" for each in body]
        return "\n".join([*head, f"def approximant({', '.join(names)}):", *steps, f"    return {value}", ""])


class CDialect(Dialect):
    """C99. It computes in floats for the formats that a float holds, as few compilers have a half."""

    def __init__(self, numbers: MachineFormat) -> None:
        self.arithmetic = FORMATS["double" if numbers.name == "double" else "float"]
        self._suffix = "f" * (self.arithmetic.name == "float")

    def number(self, x: float) -> str:
        return hexadecimal(x) + self._suffix

    def _function_name(self, name: str) -> str:
        return {"abs": "fabs", "max": "fmax", "min": "fmin", "gamma": "tgamma"}.get(name, name) + self._suffix

    def step(self, conditions: Sequence[str], value: str) -> str:
        return f"({' && '.join(conditions)} ? {value} : {self.number(0.0)})"

    def function(
        self, comment: Sequence[str], names: Sequence[str], body: Sequence[Statement], value: str, needs_library: bool
    ) -> str:
        kind, steps, declared = self.arithmetic.name, [], set()
        used = set(re.findall(r"(?<![\w.])[A-Za-z]\w*", " ".join([value, *(each.value for each in body)])))
        for each in body:
            steps.append(f"    {f'{kind} ' * (each.name not in declared)}{each.name} = {each.value};")
            declared.add(each.name)
        head = ["/*", *(f" * {line}".rstrip() for line in comment), " */", *["#include <math.h>", ""] * needs_library]
        head += [f"{kind} approximant({', '.join(f'{kind} {name}' for name in names)})", "{"]
        unused = [f"    (void){name};" for name in names if name not in used]
        return "\n".join([*head, *unused, *steps, f"    return {value};", "}", ""])


def dialect(language: object, numbers: MachineFormat) -> Dialect:
    """Return the dialect of a language, in any letter case, for coefficients of this format. Or raise InputError."""
    if not isinstance(language, str) or language.lower() not in LANGUAGES:
        raise InputError(f"the language must be 'c' or 'python', not {language!r}")
    return CDialect(numbers) if language.lower() == "c" else Dialect()
