"""Run the standalone checker, or write it out. Its one source is in certificates/, of which a wheel carries a copy."""

import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from certify.certificate import storage
from certify.certificate.storage import PathLike
from certify.checker import check
from certify.errors import InputError, Rejected

NAME = "verify.py"
# In a wheel it is data, in a folder whose name no import statement can spell.
SHIPPED = "standalone-checker"
# Its processor time is so many seconds, and one more for so many bytes. That is over ten times the package's limit.
SECONDS, BYTES_PER_SECOND = 600, 1000


def _folder() -> Path:
    """Return the folder with verify.py and standalone/, in the wheel or else in the source tree."""
    shipped = Path(__file__).parents[1] / SHIPPED
    return shipped if shipped.is_dir() else Path(__file__).parents[3] / "certificates"


def confirm(certificate: bytes) -> None:
    """Raise Rejected unless the standalone checker accepts a certificate that the package's checker has accepted.

    This is for a certificate from outside, which may aim at a fault of one checker or of FLINT. The standalone checker
    runs in a process of its own, which can import nothing but the standard library.
    """
    seconds = SECONDS + len(certificate) // BYTES_PER_SECOND
    command = [sys.executable, "-I", "-S", str(_folder() / NAME), "--seconds", str(seconds), "-"]
    try:
        run = subprocess.run(command, input=certificate, capture_output=True, check=False)
    except OSError as error:
        raise Rejected(f"the standalone checker could not be started: {error.strerror}") from None
    verdict = run.stdout.decode("ascii", "replace").partition("\n")[0].strip()
    if run.returncode or verdict != "-: valid":
        reason = verdict.removeprefix("-: REJECTED: ") or f"it ended with status {run.returncode}"
        raise Rejected(f"the package's checker accepts it, but the standalone checker does not: {reason}")


def write_checker(path: PathLike = ".", *, certificates: PathLike | Iterable[PathLike] | None = None) -> Path:
    """Write the standalone checker as one file: to this file, or as verify.py in this folder. Return its path.

    With `certificates`, which are files or folders, it has just the parts that they need, and refuses any other kind.
    In a folder, it never replaces another file of that name. Raise InputError if it cannot be written, and Rejected
    if one of the certificates is unreadable or invalid.
    """
    from certify.certificate.bundle import bundle, parts_needed

    if not isinstance(path, str | os.PathLike) or path == "-":
        raise InputError(f"the checker is written to a file or a folder, not to {path!r}")
    in_folder, parts = os.path.isdir(path), None
    target = Path(path, NAME) if in_folder else path
    if certificates is not None:
        files = _files(certificates)
        if Path(target).suffix.lower() == ".json" or os.path.realpath(target) in map(os.path.realpath, files):
            raise InputError(f"'{target}' is the name of a certificate: give the checker another, such as {NAME}")
        parts = {part for file in files for part in parts_needed(_valid(file))}
    source = bundle(_folder() / "standalone", parts).encode()
    try:
        is_taken = in_folder and os.path.lexists(target)
        if is_taken and not (os.path.isfile(target) and Path(target).read_bytes() == source):
            raise InputError(f"'{target}' is another file, and is left as it is: name it in full to replace it")
        storage.write_atomically(target, source)
    except OSError as error:
        raise InputError(storage.cannot_write(target, error)) from None
    return Path(target)


def _files(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """Return the files that one path or several stand for."""
    paths = [*given] if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("certificates must be one or more paths of files or folders, or None for the whole checker")
    return [file for path in paths for file in storage.certificates_below(path)]


def _valid(file: Path) -> bytes:
    """Return the bytes of a certificate that the package's checker accepts."""
    try:
        check(data := storage.read(file))
    except Rejected as error:
        raise Rejected(f"{file}: {error}") from None
    return data
