"""Prove certificates again, each from its file alone, with both checkers.

A folder stands for every .json file below it.
"""

import time
from argparse import Namespace
from pathlib import Path
from typing import Any

from certify.cli import console, flags, status
from certify.errors import InputError, Rejected

USAGE = "certify verify PATH... [flags]"
FLAGS = [flags.flag("--fast", "use the package's checker alone, and not both")]
EXAMPLES = """examples:
  certify verify simplex-2-1-1.json
  certify verify certificates --quiet

exit status: 0 all are valid, 1 one is rejected, 2 a path is missing or a folder has no certificate"""


def run(arguments: Namespace) -> int:
    """Verify every file, whatever becomes of the others, and say what each one proves."""
    from certify.certificate.storage import certificates_below

    if not arguments.words:
        raise InputError("verify needs a certificate or a folder of them")
    files = [file for path in arguments.words for file in certificates_below(path)]
    records = []
    for number, file in enumerate(files, 1):
        start = time.monotonic()
        with console.progress(arguments) as report:
            report(f"verifying {file} ({number} of {len(files)})")
            record, text = _examine(file, arguments.fast)
        if arguments.verbose:
            console.warn(f"time: check {time.monotonic() - start:.2f} s")
        if not arguments.json and not (arguments.quiet and record["valid"]):
            console.say(text)
        records.append(record)
    rejected = sum(not record["valid"] for record in records)
    if arguments.json:
        console.say_json({"results": records})
    elif len(files) > 1 and not arguments.quiet:
        console.say(f"\n{len(files) - rejected} valid, {rejected} rejected")
    return status.REFUTED if rejected else status.PROVED


def _examine(file: Path, fast: bool) -> tuple[dict[str, Any], str]:
    """Return the verdict on one file, for a program and for a person."""
    from certify.certificate.storage import read
    from certify.certificate.writing import problem_json
    from certify.present.export.record import claim_record
    from certify.present.formulas.description import statement
    from certify.present.text.screen import answer_lines, checkers_line
    from certify.present.text.terminal import wrapped
    from certify.result import Result

    try:
        result = Result.from_certificate(read(file), fast)
    except Rejected as error:
        nothing: dict[str, Any] = dict.fromkeys(("lower", "upper", "minimal_polynomial", "problem"))
        record = {"file": str(file), "valid": False, "reason": str(error), "checkers": [], **nothing}
        return record, console.plain(f"{file}: REJECTED: {error}")
    record = {"file": str(file), "valid": True, "reason": None, "checkers": list(result.checkers)}
    lines = [f"{console.plain(file)}: valid", *wrapped(statement(result.problem, None))]
    text = "\n".join([*lines, *answer_lines(result, closed_form=False), checkers_line(result)])
    return record | claim_record(result) | {"problem": problem_json(result.problem)}, text
