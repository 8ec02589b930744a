"""The terminal: results on standard output, and notes and progress on standard error. All text stays plain text."""

import codecs
import contextlib
import io
import json
import sys
import threading
import time
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

PROGRESS_DELAY = 1.0  # seconds; quicker work shows no progress, and does not pay for loading Rich
PROGRESS_PERIOD = 0.1  # seconds between frames


class Unprintable(Exception):
    """Standard output failed, with the OSError that is the cause."""


def prepare_streams() -> None:
    """Make both streams write what their encoding lacks as ASCII, instead of failing."""

    def in_ascii(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        lacking = error.object[error.start : error.end].replace("±", "+/-")
        return lacking.encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("certify", in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="certify")


def plain(text: object) -> str:
    """Return the text on one line, with control characters escaped. Paths and reasons may hold anything."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text))


def say(text: str) -> None:
    """Print lines of a result."""
    write("\n".join(map(plain, text.split("\n"))) + "\n")


def say_json(record: dict[str, Any]) -> None:
    """Print the one object of `--json`."""
    write(json.dumps(record, indent=1) + "\n")


def write(text: str) -> None:
    """Print the text as it is and flush standard output, or raise Unprintable."""
    try:
        print(text, end="", flush=True)
    except OSError as error:
        raise Unprintable(error.strerror) from error


def warn(text: object) -> None:
    """Print one line on standard error."""
    if sys.stderr:
        print(f"certify: {plain(text)}", file=sys.stderr, flush=True)


@contextlib.contextmanager
def plain_warnings() -> Iterator[None]:
    """Show each warning once, as one line of its own words."""
    seen: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            warn(f"warning: {message}")

    with warnings.catch_warnings(action="always", category=UserWarning):
        warnings.showwarning = show
        yield


def is_animated(arguments: Namespace) -> bool:
    """Say whether progress is drawn in place, which takes a terminal."""
    return bool(sys.stderr and sys.stderr.isatty()) and not arguments.quiet and not arguments.verbose


@contextlib.contextmanager
def progress(arguments: Namespace) -> Iterator[Callable[[str], None]]:
    """Yield a function that takes the name of the current step, to be shown on a terminal once the work drags on.

    `--verbose` logs every step instead. Meanwhile, whatever a library prints goes to standard error.
    """
    start, steps, done = time.monotonic(), ["starting"], threading.Event()

    def report(step: str) -> None:
        steps[0] = plain(step)
        if arguments.verbose:
            warn(f"[{time.monotonic() - start:6.2f} s] {step}")

    def animate() -> None:
        if done.wait(PROGRESS_DELAY):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        console, spinner = Console(stderr=True), Spinner("line")
        with Live(spinner, console=console, transient=True, auto_refresh=False, redirect_stdout=False) as live:
            while not done.wait(PROGRESS_PERIOD):
                spinner.update(text=Text(f"{steps[0]} ({time.monotonic() - start:.0f} s)"))
                live.refresh()

    animation = threading.Thread(target=animate, daemon=True)
    if shown := is_animated(arguments):
        animation.start()
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield report
    finally:
        done.set()
        if shown:
            animation.join()
