"""What a sweep returns: a table of rows, in every format."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify.certificate import storage
from certify.errors import InputError
from certify.sweep.entry import Row, restored_row
from certify.sweep.latex import table_latex
from certify.sweep.notebook import table_markdown
from certify.sweep.phrases import common_problem, degree_letter
from certify.sweep.spreadsheet import table_csv
from certify.sweep.task import TableTask
from certify.sweep.text import table_text
from certify.threads import methods_alone

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ONLY_DEGREES = "only a table over degree= can be drawn: its picture shows how E falls"

_restore = restored_row  # Rows that version 0.1 pickled name this.


@methods_alone
class Table(tuple[Row, ...]):
    """The rows by degree, or for monomials by domain, dimension and degree. It prints as the command does."""

    @classmethod
    def of(cls, tasks: Sequence[TableTask], rows: Iterable[Row]) -> "Table":
        """Return the rows in the order of their tasks."""
        found = {(row.domain, row.k, row.degree): row for row in rows}
        return cls(found[task.domain, task.k, task.problem().degree] for task in tasks)

    def as_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        return {"results": [row.as_json() for row in self]}

    def as_csv(self) -> str:
        """Return the text that `--csv` prints."""
        return table_csv(self)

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
        return table_markdown(self)

    def __repr__(self) -> str:
        return table_text(self)
