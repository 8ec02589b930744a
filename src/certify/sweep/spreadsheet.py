"""The rows of a sweep as CSV."""

import csv
import io
import os
from collections.abc import Sequence

from certify.present.formulas.polynomials import univariate_text
from certify.present.values.decimals import exact_text
from certify.sweep.entry import Row

PROVED_FIELDS = ("status", "lower", "upper", "minimal_polynomial", "signature_points", "certificate", "error")


def table_csv(rows: Sequence[Row]) -> str:
    """Return a heading and a line for each row, with the bounds in full. What was not proved is left empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow((*(("domain", "d", "n", "k") if all(row.k for row in rows) else ("degree",)), *PROVED_FIELDS))
    for row in rows:
        writer.writerow(
            (
                *((row.domain, len(row.k), sum(row.k), ",".join(map(str, row.k))) if row.k else (row.degree,)),
                row.status,
                *(None if bound is None else exact_text(bound) for bound in (row.lower, row.upper)),
                row.proved.error and univariate_text(row.proved.error.minimal, "E"),
                None if row.lower is None else len(row.signature),
                row.file and _no_formula(os.fspath(row.file), f".{os.sep}"),
                row.trouble and _no_formula(" ".join(row.trouble.split()), "'"),
            )
        )
    return text.getvalue()


def _no_formula(text: str, guard: str) -> str:
    """Return the text so that a spreadsheet does not evaluate it."""
    return guard + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
