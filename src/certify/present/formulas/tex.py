"""Numbers and polynomials, translated from text into LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

# In order. They rely on the names being those of `name_tex`, which hold no operator and start no word with a digit.
_REWRITES = (
    (r"(?<![\w{])([\d.]+)e(-?\d+)", r"\1 \\cdot 10^{\2}"),
    (r"\.\.\.", r"\\ldots"),
    (r"\^(\d+)", r"^{\1}"),
    (r"(?<![\w{])sqrt\((\d+)\)", r"\\sqrt{\1}"),
    (r"(?<![\w{])sym\(([^()]*)\)", r"\\operatorname{sym}(\1)"),
    (r"(\d+)/(\d+)", r"\\frac{\1}{\2}"),
    (r"\(([^()]*)\)/(\d+)", r"\\frac{1}{\2} (\1)"),
    (r"\*(?=\\mathit)|(?<=[A-Za-z]\})\*", r" \\, "),
    (r"\*", " "),
    ("<->", r"\\leftrightarrow"),
    ("->", r"\\mapsto"),
    (">=", r"\\ge"),
    ("<=", r"\\le"),
    ("±", r"\\pm"),
)


def name_tex(name: str) -> str:
    """Return a variable's name, which is letters, digits and underscores. Different names stay different."""
    if indexed := re.fullmatch(r"([A-Za-z])(\d*)", name):
        return f"{indexed[1]}_{{{indexed[2]}}}" if indexed[2] else name
    return r"\mathit{" + name.replace("_", r"\_") + "}"


@dataclass(frozen=True)
class Letters:
    """The variables in LaTeX, and letters for f, p, P = f - p, E and the weight w that differ from them."""

    variables: list[str]
    f: str
    p: str
    P: str
    E: str
    w: str


def letters(variables: Sequence[str]) -> Letters:
    """Return the usual letters, but others where a variable has taken one."""
    spare = {"f": r"\varphi", "p": r"\psi", "P": r"\Pi", "E": r"\mathcal{E}", "w": r"\omega"}
    return Letters([name_tex(x) for x in variables], *(spare[x] if x in variables else x for x in spare))


def tex(formula: str) -> str:
    """Return a number, a polynomial, a relation or a map, given as text whose names are LaTeX already."""
    for pattern, replacement in _REWRITES:
        formula = re.sub(pattern, replacement, formula)
    return formula
