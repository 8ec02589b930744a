"""Formulas in LaTeX, broken into lines that stay within the margins."""

import re
from collections.abc import Sequence

from certify.problem.functions import FUNCTIONS

# In ems: the text of amsart at its largest type, 12 pt.
LINE_WIDTH = 30
INDENT = 2
MOST_BALANCED = 6  # Up to so many lines are made even. After more, a short last one looks natural.
_COMMANDS = {command for function in FUNCTIONS.values() for command in function.commands}
_WIDE = dict.fromkeys("+-=", 1.3) | dict.fromkeys("mwMW", 1.0)


def width(latex: str) -> float:
    """Return a generous estimate, in ems, of the width of a formula."""

    def digits(ems: float) -> str:
        return "0" * int(2 * ems + 0.9)

    latex = re.sub(r"_\{(\d+)\}\^\{(\d+)\}", lambda m: digits(0.45 * max(map(len, m.groups()))), latex)
    latex = re.sub(r"[_^]\{(-?\d+)\}", lambda m: digits(0.45 * len(m[1])), latex)
    latex = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", lambda m: max(m.groups(), key=len) + "0", latex)
    latex = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: max(m.groups(), key=width) + "0", latex)
    latex = re.sub(r"\\([a-z]+)\b", lambda m: m[1] if m[0] in _COMMANDS else m[0], latex)
    latex = re.sub(r"\\(mathit|mathcal|operatorname|text|left|right)\b|[{} &]", "", latex)
    latex = re.sub(r"\\[A-Za-z]+", "+", latex)
    return sum(_WIDE.get(c, 0.85 if c.isupper() else 0.55 if c.isalpha() else 0.5) for c in latex)


def _split(formula: str, opening: str, closing: str) -> list[str]:
    """Return the parts of the formula between the places where a line may break, outside such brackets."""
    pieces: list[str] = []
    depth = 0
    for part in re.split(r"(?= [-+] |\\times| \\cup )|(?<=, )(?!\\;)|(?<=\\; )", formula):
        pieces += [""] * (depth == 0)
        pieces[-1] += part
        depth += sum(map(part.count, opening)) - sum(map(part.count, closing))
    return pieces


def broken(formula: str, room: float) -> list[str] | None:
    """Return the formula as lines that break before a sign or after a comma, or None if some part is too wide.

    A short last line is avoided: the lines are made as narrow as their number allows.
    """
    lines = _filled(formula, room)
    if lines and 1 < len(lines) <= MOST_BALANCED and width(lines[-1]) < room / 3:
        for share in (0.9, 0.8, 0.7, 0.6):
            narrower = _filled(formula, share * room)
            lines = narrower if narrower and len(narrower) == len(lines) else lines
    return lines


def _filled(formula: str, room: float) -> list[str] | None:
    """Return lines that are each as full as the room allows. A term is broken only if it is wider than a line."""
    lines = [""]
    for term in _split(formula, "{([", "})]"):
        lines += [""] * (width(lines[-1] + term) > room)
        for piece in _split(term, "{", "}"):
            lines += [""] * (width(lines[-1] + piece) > room)
            lines[-1] += piece
    return [line.strip() for line in lines if line] if max(map(width, lines)) <= room else None


def first_part(formula: str, room: float) -> str:
    """Return the formula, or as much of its start as fits and then dots. It is cut only outside braces."""
    shown = ""
    for piece in _split(formula, "{", "}"):
        if width(shown + piece) > room:
            return rf"{shown} \ldots"
        shown += piece
    return shown


def display(left: str, right: str, most_lines: int, relation: str = "=") -> str | None:
    """Return the displayed relation between the sides, or None if it does not fit in that many lines."""
    lines = broken(right, LINE_WIDTH - width(left) - INDENT)
    if lines is None or len(lines) > most_lines:
        return None
    return centred(f"{left} {relation} {right}") if len(lines) == 1 else flush_left(lines, f"{left} {relation} {{}} ")


def flush_left(lines: Sequence[str], start: str = "") -> str:
    """Return a display of the lines of one formula. Several lines are aligned after the start."""
    if len(lines) == 1:
        return centred(lines[0])
    return "\n".join([r"\begin{align*}", f"  {start}& " + " \\\\\n  & ".join(lines), r"\end{align*}"])


def centred(line: str) -> str:
    return f"\\[\n  {line}\n\\]"
