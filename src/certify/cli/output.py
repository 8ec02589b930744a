"""A result on its way out: stored, typeset, drawn and printed as the flags ask, without losing anything."""

import contextlib
import os
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR
from pathlib import Path
from typing import Any, TypeVar

from certify.certificate import storage
from certify.cli import console
from certify.errors import Contradictory, InputError
from certify.present.finding import Finding
from certify.present.plot import MOST_VARIABLES, picture_format
from certify.present.text.screen import answer, result_text
from certify.present.values.decimals import decimal_text
from certify.problem.statement import Problem
from certify.result import Result

T = TypeVar("T")

INTERRUPTED = "interrupted"
SHOWN_DIGITS = 6


def require_destination(arguments: Namespace, problem: Problem) -> None:
    """Raise InputError if the certificate or the picture could not be written, or would replace another file."""
    out = arguments.out
    if out == "-":
        raise InputError("--out takes a file or a folder: standard output is for the result")
    if os.path.isfile(out) and any(os.path.isfile(word) and os.path.samefile(word, out) for word in arguments.words):
        raise InputError(f"--out names the problem's own file, '{out}': choose another")
    storage.require_writable(out)
    if arguments.plot is not None:
        require_picture(arguments.plot)
        if os.path.realpath(arguments.plot) == os.path.realpath(out):
            raise InputError("--plot and --out name the same file: the picture and the certificate need one each")
        if (d := len(problem.variables)) > MOST_VARIABLES:
            raise InputError(f"--plot draws up to {MOST_VARIABLES} variables, and this problem has {d}")


@contextlib.contextmanager
def keeping_a_contradiction(out: str) -> Iterator[None]:
    """Save the proof that the conditions cannot hold, if --out names a new file. Bad input never replaces one."""
    try:
        yield
    except Contradictory as error:
        if not os.path.lexists(out):
            with contextlib.suppress(OSError):
                storage.write_atomically(out, error.certificate)
                raise InputError(f"{error}; the proof is in {out}") from None
        raise


def require_picture(path: str) -> None:
    """Raise InputError unless a picture can be written at the path."""
    picture_format(path)
    if os.path.isdir(path):
        raise InputError(f"--plot takes a file, and '{path}' is a folder")
    storage.require_writable(path)


class BoundsShown:
    """Adds the bounds that are proved so far, rounded outward, to each step that is reported."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report, self._bounds = report, ""

    def report(self, step: str) -> None:
        self._report(step + self._bounds)

    def noting(self, result: Result) -> Result:
        lower = "" if result.lower is None else f"{decimal_text(result.lower, SHOWN_DIGITS, ROUND_FLOOR)} <= "
        upper = "" if result.upper is None else f" <= {decimal_text(result.upper, SHOWN_DIGITS, ROUND_CEILING)}"
        self._bounds = f"; so far {lower}E{upper}" if lower or upper else ""
        return result


def last_before_interrupt(improving: Iterable[T]) -> tuple[T, bool]:
    """Return the last of one or more values, and whether Ctrl-C came first. Before any value, pass Ctrl-C on."""
    found: list[T] = []
    try:
        for value in improving:
            found = [value]
    except KeyboardInterrupt:
        if not found:
            raise
        return found[0], True
    return found[0], False


def deliver(result: Result, arguments: Namespace, optimal: bool | None = None) -> tuple[str | None, dict[str, str]]:
    """Write the certificate, and do what --latex and --plot ask. Return the file, and the fields to add to --json.

    The field `error` has the failure to write the certificate, or else one to draw. It is also reported. `optimal` is
    the verdict of `certify check`: if it is False, nothing is typeset or drawn.
    """
    name = storage.default_name(result.problem).replace(".json", "-candidate.json" if optimal else ".json")
    file, failure = write_certificate(result, arguments.out, name, candidate=bool(optimal))
    if arguments.verbose and result.seconds:
        console.warn("time: " + ", ".join(f"{stage} {seconds:.2f} s" for stage, seconds in result.seconds.items()))
    added: dict[str, str] = {}
    if result.theorem and optimal is not False:
        if arguments.latex:
            added["latex"] = result.latex()
        if arguments.plot is not None and result.upper is None:
            console.warn("there is no picture, as no approximant was proved")
        elif arguments.plot is not None:
            added |= drawn(result.plot, arguments.plot)
    if failure := failure or added.get("error"):
        console.warn(failure)
        added["error"] = failure
    return file, added


def write_certificate(result: Finding, out: str, name: str, candidate: bool) -> tuple[str | None, str | None]:
    """Write the certificate, if there is one. Return its file and, if the write failed, the message that says so.

    After a failure the file is in the system's temporary folder, if that has room. In a folder it gets the name.
    The proof for a `candidate`, which is one given approximant, never replaces that for another.
    """
    if result.theorem is None or result.certificate is None:
        return None, None
    try:
        if not os.path.isdir(out):
            storage.write_atomically(out, result.certificate)
            return out, None
        path, note = storage.store(Path(out, name), result.certificate, result.theorem, candidate)
    except OSError as error:
        failure = storage.cannot_write(out, error)
    else:
        if note:
            console.warn(f"{note}; this certificate is {path}")
        return str(path), None
    with contextlib.suppress(OSError):
        spare = Path(tempfile.gettempdir(), f"certify-{os.urandom(4).hex()}-{name}")
        storage.write_atomically(spare, result.certificate)
        return str(spare), f"{failure}; the certificate is in {spare} instead"
    return None, failure


def drawn(plot: Callable[[str], object], path: str) -> dict[str, str]:
    """Draw the picture, and return the field `plot` with its path, or `error` with why there is none."""
    try:
        plot(path)
    except InputError as error:
        return {"error": str(error)}
    return {"plot": path}


def print_result(result: Result, file: str | None, arguments: Namespace, added: dict[str, Any], more: str = "") -> None:
    """Print the result as the flags ask. The added fields join its JSON object, and `more` its screen."""
    if arguments.json:
        console.say_json(result.as_json(file) | added)
    elif source := added.get("coq") or added.get("code"):
        console.write(source)
    elif "code" in added:  # Standard output is for the code, which may be on its way to a file.
        console.warn(answer(result) + f"; the certificate is {file}" * bool(file))
    elif "latex" in added:
        console.say(added["latex"].rstrip("\n"))
    elif arguments.quiet:
        console.say(f"{answer(result)}\n{more}".rstrip())
    else:
        console.say(result_text(result, file and console.plain(file)))
        if "plot" in added:
            console.say(f"  Picture: {console.plain(added['plot'])}")
        if more:
            console.say(more)
