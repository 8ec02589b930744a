"""The rows of a sweep for a notebook, as a Markdown table with mathematics between dollars."""

from collections.abc import Sequence

from certify.present.latex.theorem import escaped
from certify.sweep.entry import Row
from certify.sweep.latex import problem_latex, value_latex
from certify.sweep.phrases import degree_letter, tally


def table_markdown(rows: Sequence[Row]) -> str:
    """Return a line for each row, and then what went wrong."""
    if all(row.k for row in rows):
        title, heading, names = "The least error for $x^k$", "domain and $k$", [row.name for row in rows]
    else:
        title, heading = f"The least error for {problem_latex(rows)}", f"${degree_letter(rows)}$"
        names = [str(row.degree) for row in rows]
    values = map(value_latex, rows)
    lines = [f"| {heading} | least error |", "| :-- | :-- |", *(f"| {a} | {b} |" for a, b in zip(names, values))]
    troubles = [f"- {row.name}: {escaped(row.trouble)}" for row in rows if row.trouble]
    parts = [f"{title}:", "\n".join(lines), f"{tally(rows)}. Every digit shown is proved.", "\n".join(troubles)]
    return "\n\n".join(filter(None, parts))
