"""Certificates on disk: finding and reading them, naming them, and writing them so that nothing is lost."""

import hashlib
import itertools
import json
import os
import re
import stat
from collections.abc import Iterator
from pathlib import Path

from certify.certificate.writing import problem_json
from certify.checker import check
from certify.checker.limits import MAX_BYTES
from certify.checker.theorem import Theorem
from certify.errors import InputError, Rejected
from certify.problem.domains import domain_name
from certify.problem.statement import Problem, on_piece
from certify.problem.writing import expression_text

PathLike = str | os.PathLike[str]

LONGEST_SLUG = 48  # characters of a default name that describe the problem


def certificates_below(path: PathLike) -> list[Path]:
    """Return the path itself, or for a folder every .json file below it. A folder that cannot be listed is included.

    Raise InputError if the path is missing, or is a folder with no such file.
    """
    require_present(path)
    found = list(_walk(Path(path), set())) if os.path.isdir(path) else [Path(path)]
    if not found:
        raise InputError(f"there is no certificate (no .json file) in the folder {path}")
    return found


def _walk(folder: Path, seen: set[str]) -> Iterator[Path]:
    if (real := os.path.realpath(folder)) in seen:
        return
    seen.add(real)
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        yield folder
        return
    for entry in entries:
        if os.path.isdir(entry):
            yield from _walk(entry, seen)
        elif entry.name.lower().endswith(".json"):
            yield entry


def require_present(path: PathLike) -> None:
    """Raise InputError if nothing has this name."""
    if not os.path.lexists(path):
        raise InputError(f"there is no file or folder named '{path}'")


def read(path: PathLike) -> bytes:
    """Return the bytes of a file or a pipe, or raise Rejected. A device, which may never end, is not opened."""
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            os.listdir(path)
        if not stat.S_ISREG(status.st_mode) and not stat.S_ISFIFO(status.st_mode):
            raise Rejected("it is not a regular file")
        data = b"" if status.st_size > MAX_BYTES else _first_bytes(path, MAX_BYTES + 1)
    except OSError as error:
        raise Rejected(f"it cannot be read: {error.strerror}") from None
    if max(status.st_size, len(data)) > MAX_BYTES:
        raise Rejected(f"the file is larger than the limit of {MAX_BYTES >> 20} MiB")
    return data


def _first_bytes(path: PathLike, count: int) -> bytes:
    """A pipe that nobody writes to is empty: opening it does not wait for a writer."""
    without_waiting = getattr(os, "O_NONBLOCK", 0)
    with open(path, "rb", opener=lambda name, flags: os.open(name, flags | without_waiting)) as file:
        if without_waiting:
            os.set_blocking(file.fileno(), True)
        return file.read(count)


def same_problem(a: Problem, b: Problem) -> bool:
    """Tell whether a certificate states the two problems in the same words."""
    return problem_json(a) == problem_json(b)


def default_name(problem: Problem) -> str:
    """Return a name such as simplex-2-1-1.json for a monomial. Any other problem gets a few words and a hash."""
    if name := _monomial_name(problem):
        return f"{name}.json"
    domain = domain_name(problem) if len(problem.variables) > 1 else None
    f = expression_text(on_piece(problem.f, 0)).lower().replace("^", "").replace("*", "")
    f = "data" if problem.data else "error" if problem.errors and problem.f == 0 else f
    slug = "-".join(re.findall("[a-z0-9]+", f"{domain or ''} {f}"))[: LONGEST_SLUG // 2].rstrip("-")
    if not problem.is_classical and problem.degree >= 0:
        slug += f"-degree-{problem.degree}"
    digest = hashlib.sha256(json.dumps(problem_json(problem)).encode()).hexdigest()
    return f"{slug}-{digest[:8]}.json"


def _monomial_name(problem: Problem) -> str | None:
    """Name x^k, or the least polynomial of a degree, on a named domain, in the variables x1, ..., xd."""
    d = len(problem.variables)
    if not problem.is_classical or problem.nodes or problem.variables != tuple(f"x{i + 1}" for i in range(d)):
        return None
    f, domain = problem.polynomial, domain_name(problem)
    if not domain or f.coeffs() != [1] or f.total_degree() != problem.degree + 1:
        return None
    k = f.monoms()[0]
    slug = f"{domain}-least-{k[0]}-d{d}" if problem.least else "-".join(map(str, (domain, *k)))
    return slug if len(slug) <= LONGEST_SLUG and not (problem.least and any(k[1:])) else None


def require_writable(path: PathLike) -> None:
    """Raise InputError unless a file can be written at the path, or in it if it is a folder. Nothing is left behind."""
    try:
        if not _is_stream(path):
            descriptor, temporary = _create_beside(Path(path, "any") if os.path.isdir(path) else _target(path))
            os.close(descriptor)
            temporary.unlink()
    except OSError as error:
        raise InputError(cannot_write(path, error)) from None


def cannot_write(path: PathLike, error: OSError) -> str:
    """Return the one line that reports a failed write."""
    cause = "the folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror or error
    return f"cannot write to '{path}': {cause}"


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write the data in full, or raise OSError and leave the folder as it was. An interrupt does the same."""
    if _is_stream(path):
        Path(path).write_bytes(data)
        return
    target = _target(path)
    descriptor, temporary = _create_beside(target)
    try:
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)


def _is_stream(path: PathLike) -> bool:
    """Tell whether the path is a device or a pipe, which is written to and must never be replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _target(path: PathLike) -> Path:
    """Return the file that a write replaces, behind any links, or raise OSError if it may not be replaced."""
    if not os.path.basename(path):
        raise FileNotFoundError(path)
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    return target


def _create_beside(target: Path) -> tuple[int, Path]:
    temporary = target.with_name(f".certify-{os.urandom(8).hex()}.tmp")
    return os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0), 0o666), temporary


def save(path: PathLike, certificate: bytes, theorem: Theorem, ending: str = "") -> Path:
    """Write the certificate to a file, or under its default name in a folder. Return where, or raise InputError.

    A name with an ending is that of the proof for one approximant.
    """
    try:
        if os.path.isdir(path):
            name = default_name(theorem.problem).replace(".json", f"{ending}.json")
            return store(Path(path, name), certificate, theorem, candidate=bool(ending))[0]
        write_atomically(path, certificate)
    except OSError as error:
        raise InputError(cannot_write(path, error)) from error
    return Path(path)


def store(path: Path, certificate: bytes, theorem: Theorem, candidate: bool = False) -> tuple[Path, str | None]:
    """Write the certificate at the path if that loses nothing, else at the first of name_2, name_3, ... where it does.

    Return where it is and, if that is not the path, why not. Raise OSError if the write fails. For a `candidate`,
    the approximant is part of the theorem, so the proof for another one is kept.
    """
    reason = _obstacle(path, certificate, theorem, candidate)
    others = (path.with_stem(f"{path.stem}_{number}") for number in itertools.count(2))
    chosen = next(name for name in others if not _obstacle(name, certificate, theorem, candidate)) if reason else path
    write_atomically(chosen, certificate)
    return chosen, reason and f"{path} {reason}, and is left as it is"


def _obstacle(path: Path, certificate: bytes, theorem: Theorem, candidate: bool) -> str | None:
    """Return why what is at the path must stay, if it must."""
    if not os.path.lexists(path):
        return None
    if os.path.islink(path) or not os.path.isfile(path) or not os.access(path, os.W_OK):
        return "is read-only or is not a plain file"
    try:
        data = read(path)
        present = theorem if data == certificate else check(data)
    except Rejected:
        return "is not a valid certificate"
    if not same_problem(present.problem, theorem.problem):
        return "is the certificate of another problem"
    if candidate and _approximant(present) != _approximant(theorem):
        return "is the certificate of another approximant"
    return None if supersedes(theorem, present) else "holds a stronger bound"


def _approximant(theorem: Theorem) -> tuple[object, ...]:
    return theorem.field, theorem.approximant, theorem.coefficients and list(map(expression_text, theorem.coefficients))


def supersedes(new: Theorem, old: Theorem) -> bool:
    """Tell whether the new theorem implies both bounds of the old one. An exact E implies every bound on it."""
    if (new.value is None) != (old.value is None):
        return old.value is None
    lower_implied = old.lower is None or (new.lower is not None and new.lower >= old.lower)
    return lower_implied and (old.upper is None or (new.upper is not None and new.upper <= old.upper))
