"""A result on its way out: printed as the flags ask, typeset and drawn."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

from certify.cli import console
from certify.errors import InputError

if TYPE_CHECKING:
    from certify.result import Result

T = TypeVar("T")

INTERRUPTED = "interrupted"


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


def log_times(result: "Result | None", arguments: Namespace) -> None:
    """Under --verbose, report the time that each stage took."""
    if arguments.verbose and result and result.seconds:
        console.warn("time: " + ", ".join(f"{stage} {seconds:.2f} s" for stage, seconds in result.seconds.items()))


def typeset_and_drawn(result: "Result | None", arguments: Namespace, failure: str | None) -> dict[str, str]:
    """Do what --latex and --plot ask, and return the fields that they add to --json.

    The field `error` has the failure to write the certificate, or else one to draw. It is also reported.
    """
    added: dict[str, str] = {}
    if result and result.theorem:
        if arguments.latex:
            added["latex"] = result.latex()
        if arguments.plot is not None and result.upper is None:
            console.warn("there is no picture, as no approximant was proved")
        elif arguments.plot is not None:
            added |= drawn(result.plot, arguments.plot)
    if failure := failure or added.get("error"):
        console.warn(failure)
        added["error"] = failure
    return added


def drawn(plot: Callable[[str], object], path: str) -> dict[str, str]:
    """Draw the picture, and return the field `plot` with its path, or `error` with why there is none."""
    try:
        plot(path)
    except InputError as error:
        return {"error": str(error)}
    return {"plot": path}


def print_result(result: "Result", file: str | None, arguments: Namespace, added: dict[str, str]) -> None:
    """Print the result as the flags ask. The added fields join its JSON object."""
    from certify.present.text.screen import answer, result_text

    if arguments.json:
        console.say_json(result.as_json(file) | added)
    elif "coq" in added:
        console.write(added["coq"])
    elif "latex" in added:
        console.say(added["latex"].rstrip("\n"))
    elif arguments.quiet:
        console.say(answer(result))
    else:
        console.say(result_text(result, file and console.plain(file)))
        if "plot" in added:
            console.say(f"  Picture: {console.plain(added['plot'])}")
