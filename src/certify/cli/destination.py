"""Where a command's certificate goes: checked before the long work, and written after it without losing anything."""

import contextlib
import os
import tempfile
from argparse import Namespace
from pathlib import Path

from certify.certificate import storage
from certify.cli import console
from certify.errors import InputError
from certify.present.plot import MOST_VARIABLES, picture_format
from certify.problem.statement import Problem
from certify.result import Result


def require_destination(arguments: Namespace, problem: Problem) -> None:
    """Raise InputError if the certificate or the picture could not be written, or would replace another file."""
    out = "." if arguments.out is None else arguments.out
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


def require_picture(path: str) -> None:
    """Raise InputError unless a picture can be written at the path."""
    picture_format(path)
    if os.path.isdir(path):
        raise InputError(f"--plot takes a file, and '{path}' is a folder")
    storage.require_writable(path)


def write_certificate(
    result: Result | None, arguments: Namespace, candidate: bool = False
) -> tuple[str | None, str | None]:
    """Write the certificate, if there is one. Return its file and, if the write failed, the message that says so.

    After a failure the file is in the system's temporary folder, if that has room. The proof for the user's own
    polynomial has its own default name, so that solving the problem does not replace it.
    """
    if result is None or result.theorem is None or result.certificate is None:
        return None, None
    name = storage.default_name(result.problem).replace(".json", "-candidate.json" if candidate else ".json")
    out = "." if arguments.out is None else arguments.out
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
