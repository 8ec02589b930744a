"""What a sweep returns: a table of rows, in every format."""

import csv
import io
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify.certificate import storage
from certify.errors import InputError
from certify.present.formulas.polynomials import univariate_text
from certify.present.latex.theorem import escaped
from certify.present.values.decimals import exact_text
from certify.sweep.entry import Row, restored_row
from certify.sweep.latex import problem_latex, table_latex, value_latex
from certify.sweep.text import common_problem, degree_letter, table_text, tally
from certify.threads import methods_alone

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PROVED_FIELDS = ("status", "lower", "upper", "minimal_polynomial", "signature_points", "certificate", "error")
ONLY_DEGREES = "only a table over degree= can be drawn: its picture shows how E falls"

_restore = restored_row  # Rows that version 0.1 pickled name this.


@methods_alone
class Table(tuple[Row, ...]):
    """The rows by degree, or for monomials by domain, dimension and degree. It prints as the command does."""

    def as_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        return {"results": [row.as_json() for row in self]}

    def as_csv(self) -> str:
        """Return the text that `--csv` prints, with the bounds in full. What was not proved is left empty."""
        text = io.StringIO()
        places = ("domain", "d", "n", "k") if all(row.k for row in self) else ("degree",)
        csv.writer(text, lineterminator="\n").writerows([places + PROVED_FIELDS, *map(_csv_fields, self)])
        return text.getvalue()

    def as_latex(self) -> str:
        """Return the text that `--latex` prints."""
        return table_latex(self)

    def plot(self, path: storage.PathLike | None = None, *, ax: "Axes | None" = None) -> "Path | Figure":
        """Draw E against the degree, and return the figure, which is that of `ax` if that is given.

        With a path, write a .png, .pdf or .svg file and return the path, or raise InputError and change nothing.
        """
        from certify.present.plot import drawing, figure_or_file

        if any(row.k for row in self):
            raise InputError(ONLY_DEGREES)
        if not any(row.upper or row.lower for row in self):
            raise InputError("no entry has a positive bound on E, so there is nothing to draw")
        return figure_or_file(partial(drawing, self._draw), path, ax)

    def _draw(self, ax: "Axes | None") -> "Figure":
        from certify.present.plot import convergence, title

        problem = common_problem(self, title.title_wording(self[0].variables))
        return convergence.draw(self, title.title_lines(problem), degree_letter(self), ax)

    def _repr_markdown_(self) -> str:
        """Return a table for a notebook, with mathematics between dollars, and then what went wrong."""
        if all(row.k for row in self):
            title, heading, names = "The least error for $x^k$", "domain and $k$", [row.name for row in self]
        else:
            title, heading = f"The least error for {problem_latex(self)}", f"${degree_letter(self)}$"
            names = [str(row.degree) for row in self]
        lines = [f"| {heading} | least error |", "| :-- | :-- |"]
        lines += [f"| {name} | {value_latex(row)} |" for name, row in zip(names, self)]
        troubles = [f"- {row.name}: {escaped(row.trouble)}" for row in self if row.trouble]
        parts = [f"{title}:", "\n".join(lines), f"{tally(self)}. Every digit shown is proved.", "\n".join(troubles)]
        return "\n\n".join(filter(None, parts))

    def __repr__(self) -> str:
        return table_text(self)


def _csv_fields(row: Row) -> tuple[object, ...]:
    return (
        *((row.domain, len(row.k), sum(row.k), ",".join(map(str, row.k))) if row.k else (row.degree,)),
        row.status,
        *(None if bound is None else exact_text(bound) for bound in (row.lower, row.upper)),
        row.proved.error and univariate_text(row.proved.error.minimal, "E"),
        None if row.lower is None else len(row.signature),
        row.file and _no_formula(os.fspath(row.file), f".{os.sep}"),
        row.trouble and _no_formula(" ".join(row.trouble.split()), "'"),
    )


def _no_formula(text: str, guard: str) -> str:
    """Return the text so that a spreadsheet does not evaluate it."""
    return guard + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
