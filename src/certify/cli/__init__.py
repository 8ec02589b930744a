"""The command line. Each of COMMANDS is a module, loaded on use.

It has FLAGS and `run(arguments)`, and its USAGE, docstring and EXAMPLES are its help. The commands share:

    flags         the parser
    console       standard output, notes and progress
    output        a result, stored, drawn and printed as the flags ask
    machine       what --chebyshev, --round and --code add to it
    status        the exit statuses
"""

import contextlib
import difflib
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from certify.cli import console, status
from certify.cli.flags import Flags
from certify.errors import InputError, Rejected

COMMANDS = ("solve", "verify", "check", "relax", "table", "show", "checker")

# The flags that take no value. The word after any other flag is its value, and so is not a command.
SWITCHES = "--json --quiet --verbose --exact --no-exact --latex --csv --fast --help --version".split()  # noqa: SIM905
# Python looks for cycles after so many new objects. Its own default makes it search the libraries as they load.
OBJECTS_PER_COLLECTION = 200_000


def launch() -> int:
    """Run `main` as the whole of a process, which need not start threads that it never uses, nor tidy up at its end."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    code = main()
    gc.freeze()
    return code


def main(words: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. A failure is one line on standard error, never a traceback."""
    words = [_as_typed(word) for word in (sys.argv[1:] if words is None else words)]
    console.prepare_streams()
    sys.set_int_max_str_digits(0)  # Minimal polynomials may be longer than Python prints by default.
    try:
        code = _run_or_report(words)
        console.write("")
    except console.Unprintable as error:
        # Python flushes standard output again as it exits, which must not fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error.__cause__, BrokenPipeError):
            return status.CLOSED_PIPE
        console.warn(f"cannot print the result: {error}")
        return status.BAD_INPUT
    return code


def _as_typed(word: str) -> str:
    """Read a key=value word as UTF-8 if the locale's encoding could not. A path must stay as the system names it."""
    if "=" in word and not word.startswith("-") and not os.path.lexists(word):
        with contextlib.suppress(UnicodeError):
            return word.encode("utf-8", "surrogateescape").decode()
    return word


def _run_or_report(words: list[str]) -> int:
    try:
        return _run(words)
    except SystemExit:  # argparse has printed the help or the version
        return status.PROVED
    except console.Unprintable:
        raise
    except (InputError, OSError) as error:
        message, code = str(error), status.BAD_INPUT
    except Rejected as error:
        message, code = f"the certificate is rejected: {error}", status.REFUTED
    except KeyboardInterrupt:
        message, code = "interrupted", status.INTERRUPTED
    except MemoryError:
        message, code = "out of memory: try a lower degree or fewer digits", status.FELL_SHORT
    except Exception as error:
        if "--verbose" in words or "-v" in words:
            sys.excepthook(type(error), error, error.__traceback__)
        message, code = f"internal error: {error!r} (--verbose shows where)", status.INTERNAL_ERROR
    console.warn(message)
    if "--json" in words:
        console.say_json({"error": message})
    return code


def _run(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:], "--help"]
    name, rest = _split_command(words)
    command = import_module(f"certify.cli.{name}")
    parser = Flags("certify" if name == "solve" else f"certify {name}")
    parser.usage, parser.description, parser.epilog = command.USAGE, command.__doc__, command.EXAMPLES
    for add_flag in command.FLAGS:
        add_flag(parser)
    with console.plain_warnings():
        return int(command.run(parser.parse(rest)))


def _split_command(words: list[str]) -> tuple[str, list[str]]:
    """Return the command, wherever it stands, and the other words. A problem alone is solved."""
    is_value = [before.startswith("--") and before not in SWITCHES and "=" not in before for before in ["", *words]]
    bare = [i for i, word in enumerate(words) if word.isalpha() and not is_value[i]]
    for i in bare:
        if words[i] in COMMANDS:
            return words[i], words[:i] + words[i + 1 :]
    for word in (words[i] for i in bare):
        near = difflib.get_close_matches(word.lower(), COMMANDS, 1, cutoff=0.7)
        if near:
            raise InputError(f"unknown command '{word}': did you mean '{near[0]}'?")
    if bare and not any("=" in word for word in words):
        raise InputError(f"unknown command '{words[bare[0]]}': the commands are {', '.join(COMMANDS)} (see --help)")
    return "solve", words
