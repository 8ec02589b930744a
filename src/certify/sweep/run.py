"""A sweep: reuse what the folder holds, have the rest proved, and verify and store each certificate as it comes."""

import itertools
import math
import os
import re
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from numbers import Integral
from pathlib import Path

from certify.certificate import storage
from certify.certificate.standalone import confirm
from certify.checker import check
from certify.errors import InputError, Rejected
from certify.sweep.cluster import on_cluster
from certify.sweep.entry import Row
from certify.sweep.rows import Table
from certify.sweep.task import Reply, TableTask, on_this_machine
from certify.threads import alone

Warn = Callable[[str], None]
RowReport = Callable[[Row, str], None]  # takes a settled row, and a line such as "[2/7] degree 4: exact, 0.3 s"


def sweep(
    tasks: Sequence[TableTask], out: object, jobs: int | None, scheduler: str | None, warn: Warn, report: RowReport
) -> Table:
    """Return a row for each task, and report each as it is settled. An exception ends all work, and files stay."""
    _require_workers(jobs, scheduler)
    folder = None if out is None else _folder(out)
    files = _files_by_name(folder) if folder else {}
    rows: dict[TableTask, Row] = {}
    numbers = itertools.count(1)
    # Small problems go first, so that a sweep which is stopped early has the most to show.
    for task in sorted(tasks, key=_size):
        rows[task] = row = _from_folder(task, files)
        if row.reused:
            report(row, f"[{next(numbers)}/{len(tasks)}] {row.progress_line}")
    if unsettled := [task for task, row in rows.items() if not row.reused]:
        if folder:
            storage.require_writable(folder)
        replies = on_this_machine(unsettled, jobs) if scheduler is None else on_cluster(unsettled, scheduler, warn)
        with closing(replies):
            for task, reply in replies:
                rows[task] = row = _stored(_after_reply(task, reply, rows[task]), folder, warn)
                report(row, f"[{next(numbers)}/{len(tasks)}] {row.progress_line}")
    return Table(rows[task] for task in tasks)


@alone()
def _size(task: TableTask) -> int:
    problem = task.problem()
    return math.comb(problem.degree + 1 + len(problem.variables), len(problem.variables))


def _require_workers(jobs: object, scheduler: object) -> None:
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, Integral) or int(jobs) < 1):
        raise InputError(f"jobs must be a whole number from 1, not {jobs!r}")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"the scheduler must be an address such as tcp://host:8786, not {scheduler!r}")
    if jobs is not None and scheduler is not None:
        raise InputError("jobs and scheduler conflict: on a cluster, each thread of a worker takes one entry")


def _folder(out: object) -> Path:
    if not isinstance(out, str | os.PathLike) or not os.fspath(out) or "\0" in str(out):
        raise InputError(f"out must be the path of a folder, not {out!r}")
    try:
        os.makedirs(out, exist_ok=True)
    except FileExistsError:
        raise InputError(f"'{out}' is not a folder, and a table writes one certificate for each entry") from None
    except OSError as error:
        raise InputError(storage.cannot_write(out, error)) from None
    return Path(out)


def _files_by_name(folder: Path) -> dict[str, list[Path]]:
    """Return the files under each default name, with name_2.json and so on, where `storage.store` may have put one."""
    found: dict[str, list[Path]] = {}
    try:
        for path in sorted(folder.iterdir()):
            found.setdefault(re.sub(r"_\d+(?=\.json$)", "", path.name), []).append(path)
    except OSError as error:
        raise InputError(f"cannot read the folder '{folder}': {error.strerror}") from None
    return found


def _shortfall(task: TableTask, row: Row) -> str | None:
    """Return what the task asks for beyond the row's theorem, if anything."""
    reached = row.proved.matching_digits
    if reached is not None and reached < task.digits:
        return f"{reached} of {task.digits} digits were proved"
    return "no exact form was proved" if task.exact and row.proved.error is None else None


def _with_certificate(task: TableTask, row: Row, certificate: bytes, file: Path | None) -> Row:
    """Return the row with what the certificate proves, or raise Rejected. One from a file passes both checkers."""
    theorem = check(certificate)
    if not storage.same_problem(theorem.problem, row.problem):
        raise Rejected("it states another problem")
    if file:
        confirm(certificate)
    row = replace(row, theorem=theorem, certificate=certificate, file=file, by_both_checkers=bool(file))
    return replace(row, shortfall=_shortfall(task, row))


def _strength(row: Row) -> tuple[float, ...]:
    """Order rows by their digits, then by their number of bounds, then by whether they are exact."""
    digits = row.proved.matching_digits if row.theorem else -1
    bounds = (row.lower is not None) + (row.upper is not None)
    return math.inf if digits is None else digits, bounds, row.minimal_polynomial is not None


@alone()
def _from_folder(task: TableTask, files: dict[str, list[Path]]) -> Row:
    """Return the row of a file that settles the task, else of the strongest for its problem, else an empty one."""
    problem = task.problem()
    empty = Row(problem, None, None, "nothing was proved", asked_digits=task.digits, domain=task.domain, k=task.k)
    found = [empty]
    for path in files.get(storage.default_name(problem), []):
        with suppress(Rejected):
            row = _with_certificate(task, empty, storage.read(path), path)
            if not row.shortfall:
                return replace(row, reused=True)
            found.append(row)
    return max(found, key=_strength)


@alone()
def _after_reply(task: TableTask, reply: Reply, before: Row) -> Row:
    """Return the row after the reply. Its status rests on the checker here, and never on the worker's word."""
    row, error = before, reply.error
    if reply.certificate is not None:
        try:
            new = _with_certificate(task, before, reply.certificate, None)
            row = before if new.shortfall and _strength(before) >= _strength(new) else new
        except Rejected as refusal:
            error = f"the worker's certificate is rejected: {refusal}"
    shortfall = row.shortfall
    if shortfall and not error and row.certificate == reply.certificate:
        shortfall = reply.shortfall or shortfall  # The worker knows why, and what to try.
    error = error or (shortfall if row.theorem is None else None)
    return replace(row, shortfall=shortfall, search=reply.search, seconds=reply.seconds or {}, error=error)


@alone()
def _stored(row: Row, folder: Path | None, warn: Warn) -> Row:
    if folder is None or row.file or row.theorem is None or row.certificate is None:
        return row
    path = folder / storage.default_name(row.problem)
    try:
        file, note = storage.store(path, row.certificate, row.theorem)
    except OSError as error:
        return replace(row, error=storage.cannot_write(path, error))
    if note:
        warn(f"{note}; this certificate is {file}")
    return replace(row, file=file)
