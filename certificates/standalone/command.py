"""Check chebyshev-certify certificates with Python's standard library alone (3.11 or later), and print each theorem.

The exit status is 0 if all are valid, 1 if one is rejected, and 2 for a missing path or a folder with no certificate.
"""

import argparse
import json
import os
import signal
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from itertools import islice

from standalone.all_versions.values import integer, typed, unique
from standalone.parts import included
from standalone.rejection import Rejected, limit, require


def check(data: bytes, allow: Callable[[int], object] = int) -> list[str]:
    """Return the lines of the theorem, if every check passes. `allow` is told the version as soon as that is known."""
    try:
        text = data.decode(json.detect_encoding(data))
        limit(sum(map(text.count, ",[{")), 2**23, "commas and brackets in a file")
        top = typed(json.loads(text, object_pairs_hook=unique, parse_int=integer), dict)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"the file is not JSON, or is nested too deeply: {error}") from None
    require(top.get("format") == "chebyshev-certify", "the format is not chebyshev-certify")
    version = typed(top.get("version", 1), int)
    require(version in (1, 2, 3), "the version is not 1, 2 or 3: a later version needs a later checker")
    version = 2 if version == 3 and "coefficients" in top else version  # It has the proofs of version 2.
    allow(version)
    depth = sys.getrecursionlimit()
    try:
        sys.setrecursionlimit(max(depth, 8000))
        return included(f"version {version}")(top)
    except RecursionError:
        raise Rejected("past the limit of nesting") from None
    except OverflowError:
        raise Rejected("past the limit of size, in a degree or a number") from None
    finally:
        sys.setrecursionlimit(depth)


def examine(file: str, seconds: int | None) -> str:
    """Return the theorem that the file proves. Where the system has a timer, give up after so much processor time."""
    require(file == "-" or os.path.isfile(file), "it is not a regular file")
    with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
        data = b"".join(islice(iter(partial(stream.read, 2**20), b""), 2**7 + 1))
    limit(len(data), 2**27, "bytes in a file")
    timer = partial(signal.setitimer, signal.ITIMER_PROF) if os.name == "posix" else abs

    def allow(version: int) -> None:  # a bisection is a small file that asks for much work
        timer(seconds or (300 if version == 2 else 20) + len(data) / 10_000)

    try:
        allow(1)
        return "\n  ".join(check(data, allow))
    finally:
        timer(0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a certificate, a folder of them, or - for the input")
    parser.add_argument(
        "--seconds", type=int, help="processor time for each file (20, or 300 in version 2, + 1 per 10 kB)"
    )
    arguments, files, status = parser.parse_args(), [], 0
    if arguments.seconds is not None and not 0 < arguments.seconds < 10**8:
        parser.error("--seconds is out of range")
    for path in arguments.paths:
        below = (os.path.join(folder, name) for folder, _, names in os.walk(path) for name in names)
        is_folder = path != "-" and os.path.isdir(path)
        found = sorted(file for file in below if file.lower().endswith(".json")) if is_folder else [path]
        if not found or not (path == "-" or os.path.lexists(path)):
            parser.error(f"{path!a} is missing, or holds no certificate")
        files += found
    sys.set_int_max_str_digits(0)
    with suppress(ImportError, ValueError):  # Windows sets no limit on time or memory, and macOS none on memory
        import resource

        signal.signal(signal.SIGPROF, lambda *_: require(False, "past the limit of time, which --seconds raises"))
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
    for file in files:
        try:
            verdict = "valid\n  " + examine(file, arguments.seconds)
        except (Rejected, OSError, MemoryError, RecursionError) as reason:
            verdict, status = f"REJECTED: {str(reason) or 'past the limit of memory'}", 1
        print(f"{ascii(file)[1:-1]}: {verdict}", flush=True)
    return status
