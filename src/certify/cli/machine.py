"""What --chebyshev, --round and --code do with a result, for a problem and for `show`."""

from argparse import Namespace
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from certify.certificate import storage
from certify.cli import console, status
from certify.cli.output import INTERRUPTED, write_certificate
from certify.errors import InputError
from certify.problem.statement import Problem
from certify.result import Result
from certify.rounded import Rounded


@dataclass
class Delivery:
    """The fields to add to --json, and the lines to add to the screen. A status other than 0 is the command's."""

    fields: dict[str, Any] = field(default_factory=dict)
    text: str = ""
    status: int = status.PROVED


def format_asked(arguments: Namespace) -> str | None:
    return arguments.round or (arguments.code and "double")


def require_possible(arguments: Namespace, problem: Problem) -> None:
    """Raise InputError, before any work, for what the flags cannot do with this problem."""
    if arguments.code and (arguments.latex or getattr(arguments, "coq", False)) and not arguments.json:
        raise InputError(f"--code and --{'latex' if arguments.latex else 'coq'} each print a file: add --json for both")
    if arguments.chebyshev is not None:
        Result(problem, None, None).require_chebyshev(arguments.chebyshev, is_rounded=bool(format_asked(arguments)))


def delivered(
    result: Result, file: str | None, arguments: Namespace, timeout: float | None = None
) -> tuple[Result, Delivery]:
    """Return the result in the basis that is asked for, and what is to be added. A failure loses nothing."""
    try:
        result = result if arguments.chebyshev is None else result.chebyshev(arguments.chebyshev)
    except InputError as error:
        return result, _failed(Delivery(_nothing(arguments)), str(error), status.BAD_INPUT)
    return result, _rounded(result, file, arguments, timeout)


def _nothing(arguments: Namespace) -> dict[str, Any]:
    return dict.fromkeys(["rounded"] * bool(format_asked(arguments)) + ["code"] * bool(arguments.code))


def _rounded(result: Result, file: str | None, arguments: Namespace, timeout: float | None) -> Delivery:
    """Round p, write that certificate beside the file, and write the code."""
    if not (name := format_asked(arguments)):
        return Delivery()
    nothing = _nothing(arguments)
    try:
        with console.progress(arguments) as report:
            rounded = result.rounded_with(name, timeout, report)
    except KeyboardInterrupt:
        return Delivery(nothing | {"error": INTERRUPTED}, status=status.INTERRUPTED)
    except InputError as error:
        return _failed(Delivery(nothing), str(error), status.FELL_SHORT)
    beside = Path(file or storage.default_name(result.problem))
    folder = beside.parent if beside.is_file() else Path()
    own, failure = write_certificate(rounded.proof, str(folder), f"{beside.stem}-{rounded.format}.json", candidate=True)
    delivery = Delivery(nothing | {"rounded": rounded.as_json(own)}, _text(rounded, own, arguments))
    try:
        delivery.fields |= {"code": rounded.code(arguments.code)} if arguments.code else {}
    except InputError as error:
        return _failed(delivery, f"there is no code: {error}", status.FELL_SHORT)
    if arguments.code and own and not (arguments.json or arguments.quiet):
        console.warn(f"the certificate of the code is {own}")
    return _failed(delivery, failure, status.BAD_INPUT) if failure else delivery


def _failed(delivery: Delivery, message: str, code: int) -> Delivery:
    console.warn(message)
    return Delivery(delivery.fields | {"error": message}, delivery.text, code)


def _text(rounded: Rounded, file: str | None, arguments: Namespace) -> str:
    if arguments.quiet:
        return str(rounded).partition("\n")[0].strip()
    return f"\n{rounded}" + f"\n\n  Its certificate: {console.plain(file)} (verified)" * bool(file)
