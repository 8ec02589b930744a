"""Prove E for one problem at many degrees, or for every monomial of some degrees.

The words are a PROBLEM (see certify --help) whose degree is a range:
  degree=2..40           or with a step, as in 2..40:2, or a list such as 1,3,5..9

Or they ask for the monomials with k1 >= ... >= kd >= 1, laid out as the paper's tables are:
  domain=simplex,ball    any of simplex, cross-polytope, ball, hypercube and sphere
  d=3                    the number of variables, or a range or a list
  n=3..6                 the degrees of the monomials
  digits=30              the relative width of each enclosure

Each certificate is written as it comes. Run again, the command verifies those that are
there and computes only the rest.
"""

import contextlib
import os
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from certify.cli import console, flags, status
from certify.errors import InputError

if TYPE_CHECKING:
    from certify.sweep import Row, Table
    from certify.sweep.task import TableTask

USAGE = """certify table PROBLEM degree=FIRST..LAST [flags]
       certify table domain=NAMES d=D n=FIRST..LAST [flags]"""
FLAGS = [
    flags.flag("--csv", "print one line for each entry, with its bounds in full"),
    flags.flag("--latex", "print the tables as LaTeX"),
    flags.flag("--plot", "draw E against the degree, to a .png, .pdf or .svg file", metavar="FILE"),
    flags.flag("--out", "the certificates' folder (default: .)", metavar="FOLDER", default="."),
    flags.exact,
    flags.solver,
    flags.flag("--timeout", "stop an entry after this long, and keep what is proved", metavar="SECONDS", type=float),
    flags.flag("--jobs", "entries to run at once (default: one on each core)", metavar="N", type=int),
    flags.flag("--scheduler", "run the entries on the Dask cluster at this address", metavar="ADDRESS"),
]
EXAMPLES = """examples:
  certify table f="abs(x)" domain="[-1,1]" degree=2..40:2 --out abs --plot abs.png
  certify table domain=ball,cross-polytope,simplex d=3 n=3..6 --out tables
  certify table domain=simplex d=4 n=4..8 --no-exact --timeout 600 --csv > simplex.csv
  certify table domain=ball d=3..5 n=3..10 --scheduler tcp://head-node:8786

exit status: 0 every entry is proved as asked, 2 bad input, 3 an entry fell short or failed"""


def run(arguments: Namespace) -> int:
    formats = [f"--{name}" for name in ("json", "csv", "latex") if getattr(arguments, name)]
    if len(formats) > 1:
        raise InputError(f"{' and '.join(formats)} conflict: give one, and run again for another, which is quick")
    from certify.cli import output
    from certify.sweep.request import read_sweep

    tasks = read_sweep(_pairs(arguments.words), arguments.exact, arguments.solver, arguments.timeout)
    if arguments.plot is not None:
        _require_picture(tasks, arguments)
    table = sweep_with_progress(tasks, arguments)
    added = {} if arguments.plot is None else output.drawn(table.plot, arguments.plot)
    if "error" in added:
        console.warn(added["error"])
    if arguments.json:
        console.say_json(table.as_json() | added)
    elif formats:
        console.say((table.as_csv() if arguments.csv else table.as_latex()).rstrip("\n"))
    else:
        console.say(str(table))
        if not arguments.quiet and (stored := sum(row.file is not None for row in table)):
            reused = sum(row.reused for row in table)
            console.say(f"Certificates: {stored} in '{console.plain(arguments.out)}' (verified; {reused} reused)")
        if not arguments.quiet and "plot" in added:
            console.say(f"Picture: {console.plain(arguments.plot)}")
    if any(row.trouble for row in table):
        return status.FELL_SHORT
    return status.BAD_INPUT if "error" in added else status.PROVED


def _pairs(words: Sequence[str]) -> Iterable[tuple[str, object]]:
    """Return the keys and their values. A problem's file may give some of them."""
    from certify.reading.words import SUFFIXES, word_keys
    from certify.sweep.request import EXAMPLE

    if any(word.lower().endswith(SUFFIXES) for word in words):
        return word_keys(words).items()
    for word in words:
        if "=" not in word:
            raise InputError(f"'{word}' is not key=value: {EXAMPLE}, with no spaces inside a word")
    return [word.partition("=")[::2] for word in words]


def _require_picture(tasks: Sequence["TableTask"], arguments: Namespace) -> None:
    """The picture may go into the certificates' folder, which need not exist yet."""
    from certify.cli.output import require_picture
    from certify.present.plot import picture_format
    from certify.sweep.rows import ONLY_DEGREES

    if any(task.k for task in tasks):
        raise InputError(ONLY_DEGREES)
    picture_format(arguments.plot)
    folder = os.path.dirname(os.path.abspath(arguments.plot))
    if os.path.isdir(folder) or folder != os.path.abspath(arguments.out):
        require_picture(arguments.plot)


def sweep_with_progress(tasks: Sequence["TableTask"], arguments: Namespace) -> "Table":
    """Return the table. The flags are out, jobs, scheduler, quiet and verbose.

    Standard error shows progress: by a bar on a terminal, else by a line for each row. Trouble always gets its line.
    """
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    from certify.sweep.run import sweep

    drawn = console.is_animated(arguments)
    columns = (BarColumn(), MofNCompleteColumn(), "entries", TimeElapsedColumn())
    bar = Progress(*columns, console=Console(stderr=True, soft_wrap=True), transient=True, redirect_stdout=False)
    counter, files = bar.add_task("", total=len(tasks)), []

    def report(row: "Row", line: str) -> None:
        files.append(row.file)
        bar.advance(counter)
        if row.trouble or not (drawn or arguments.quiet):
            console.warn(line)

    try:
        with bar if drawn else contextlib.nullcontext():
            return sweep(tasks, arguments.out, arguments.jobs, arguments.scheduler, console.warn, report)
    except KeyboardInterrupt:
        if stored := sum(file is not None for file in files):
            console.warn(f"{stored} of {len(tasks)} certificates are stored; the same command computes the rest")
        raise
