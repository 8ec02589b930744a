"""The standalone checker. Its one source is certificates/verify.py, of which a wheel carries a copy."""

import os
import subprocess
import sys
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

from certify.certificate import storage
from certify.errors import InputError, Rejected

NAME = "verify.py"
# In a wheel it is data, under a name that cannot be imported.
SHIPPED = "verify.py.txt"
# Its processor time is so many seconds, and one more for so many bytes. That is over ten times the package's limit.
SECONDS, BYTES_PER_SECOND = 600, 1000


def _checker_file() -> Traversable:
    """Return the file, from the wheel or else from the source tree that the package is run from."""
    shipped = resources.files("certify") / SHIPPED
    return shipped if shipped.is_file() else Path(__file__).parents[3] / "certificates" / NAME


def checker_source() -> bytes:
    """Return the text of the standalone checker."""
    return _checker_file().read_bytes()


def confirm(certificate: bytes) -> None:
    """Raise Rejected unless the standalone checker accepts a certificate that the package's checker has accepted.

    This is for a certificate from outside, which may aim at a fault of one checker or of FLINT. The standalone checker
    runs in a process of its own, which can import nothing but the standard library.
    """
    seconds = SECONDS + len(certificate) // BYTES_PER_SECOND
    with resources.as_file(_checker_file()) as script:
        command = [sys.executable, "-I", "-S", str(script), "--seconds", str(seconds), "-"]
        try:
            run = subprocess.run(command, input=certificate, capture_output=True, check=False)
        except OSError as error:
            raise Rejected(f"the standalone checker could not be started: {error.strerror}") from None
    verdict = run.stdout.decode("ascii", "replace").partition("\n")[0].strip()
    if run.returncode or verdict != "-: valid":
        reason = verdict.removeprefix("-: REJECTED: ") or f"it ended with status {run.returncode}"
        raise Rejected(f"the package's checker accepts it, but the standalone checker does not: {reason}")


def write_checker(path: storage.PathLike = ".") -> Path:
    """Write the standalone checker to the file, or as verify.py in the folder, and return its path.

    In a folder, it never replaces another file of that name. Raise InputError if it cannot be written.
    """
    if not isinstance(path, str | os.PathLike) or path == "-":
        raise InputError(f"the checker is written to a file or a folder, not to {path!r}")
    source, in_folder = checker_source(), os.path.isdir(path)
    target = Path(path, NAME) if in_folder else path
    try:
        if (
            in_folder
            and os.path.lexists(target)
            and not (os.path.isfile(target) and Path(target).read_bytes() == source)
        ):
            raise InputError(f"'{target}' is another file, and is left as it is: name it in full to replace it")
        storage.write_atomically(target, source)
    except OSError as error:
        raise InputError(storage.cannot_write(target, error)) from None
    return Path(target)
