"""One row of a table: a result, with its degree or monomial, its file and any error."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import Any

from certify.certificate import storage
from certify.result import Result
from certify.threads import methods_alone


@methods_alone
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Row(Result):
    """The result for one degree, or for x^k on a named domain. After an `error` it still holds what was proved.

    `file` is where its certificate is stored, and `reused` says that it was there already and met the request.
    """

    domain: str = ""
    k: tuple[int, ...] = ()
    file: Path | None = None
    error: str | None = None
    reused: bool = False

    @property
    def degree(self) -> int:
        """The degree of the approximants."""
        return self.problem.degree

    @property
    def name(self) -> str:
        """A name such as "degree 4" or "simplex (2,1,1)"."""
        return f"{self.domain} {k_text(self.k)}" if self.k else f"degree {self.degree}"

    @property
    def trouble(self) -> str | None:
        """Why the row is not as it was asked for, if it is not."""
        return self.error or self.shortfall

    @property
    def progress_line(self) -> str:
        """One line that says what became of the entry."""
        how = "verified from its file" if self.reused else f"{sum(self.seconds.values()):.1f} s"
        return f"{self.name}: {self.trouble or f'{self.status}, {how}'}"

    def as_json(self, file: storage.PathLike | None = None) -> dict[str, Any]:
        """Return the result's object, with the entry's place and any error."""
        place: dict[str, Any] = {"domain": self.domain, "k": list(self.k)} if self.k else {"degree": self.degree}
        record = place | super().as_json(self.file if file is None else file)
        return record | {"error": self.error} if self.error else record

    def __reduce__(self) -> tuple[Any, ...]:
        restore, arguments = super().__reduce__()
        row_fields = {field.name: getattr(self, field.name) for field in fields(self) if field.kw_only}
        return partial(restored_row, **row_fields), (restore, *arguments)


def restored_row(restore: Any, *arguments: Any, **row_fields: Any) -> Row:
    """Return the row that was pickled."""
    result = restore(*arguments)
    return Row(**{field.name: getattr(result, field.name) for field in fields(result)}, **row_fields)


def k_text(k: Sequence[int]) -> str:
    """Return the exponents as the paper writes them."""
    return f"({','.join(map(str, k))})"
