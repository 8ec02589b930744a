"""The parser that every command starts from, and the flags that several commands share."""

import difflib
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from certify.errors import InputError
from certify.options import SOLVERS
from certify.version import __version__


class Flags(ArgumentParser):
    """A parser that takes flags and words in any order, and raises InputError instead of exiting."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False)
        self.add_argument("words", nargs="*", metavar="WORD", help="see above")
        self.add_argument("--version", action="version", version=f"certify {__version__}")
        self.add_argument("--json", action="store_true", help="print one JSON object, and nothing else")
        verbosity = self.add_mutually_exclusive_group()
        verbosity.add_argument("-q", "--quiet", action="store_true", help="print only the answer, with no progress")
        verbosity.add_argument("-v", "--verbose", action="store_true", help="log steps and times on standard error")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def parse(self, words: Sequence[str]) -> Namespace:
        """Return the arguments. An unknown flag is refused, with the nearest known one."""
        arguments, unknown = self.parse_known_intermixed_args(words)
        if unknown:
            flag = next((word for word in unknown if word.startswith("-")), unknown[0]).partition("=")[0]
            near = difflib.get_close_matches(flag, self._option_string_actions, 1, cutoff=0.7)
            hint = f"did you mean {near[0]}?" if near else "a problem is given as key=value words, such as digits=50"
            self.error(f"unknown flag {flag}: {hint}")
        return arguments


def flag(name: str, meaning: str, **settings: Any) -> Callable[[ArgumentParser], object]:
    """Return a function that adds the flag to a parser. Without any of argparse's settings, it takes no value."""
    return lambda parser: parser.add_argument(name, help=meaning, **(settings or {"action": "store_true"}))


def exact(parser: ArgumentParser) -> None:
    """Add --exact and --no-exact, which set `exact` to True and False in place of None."""
    group = parser.add_mutually_exclusive_group()
    hard = "try hard for an exact result, and fall short without one"
    group.add_argument("--exact", action="store_const", const=True, help=hard)
    group.add_argument("--no-exact", dest="exact", action="store_const", const=False, help="prove an enclosure only")


solver = flag("--solver", "the semidefinite solver", type=str.lower, choices=SOLVERS)
out = flag("--out", "the certificate's file, or an existing folder (default: .)", metavar="PATH", default=".")
timeout = flag("--timeout", "stop after this long, and keep what is proved", metavar="SECONDS", type=float)
latex = flag("--latex", "print the theorem as LaTeX, for the body of a paper")
plot = flag("--plot", "draw the error and the signature, to a .png, .pdf or .svg file", metavar="FILE")


def machine(parser: ArgumentParser) -> None:
    """Add --round, --chebyshev and --code."""
    rounding = "also find coefficients in this format, and prove their error"
    parser.add_argument("--round", help=rounding, type=str.lower, choices=("half", "float", "double"))
    parser.add_argument("--chebyshev", help='give p in the Chebyshev basis of "[a,b]", a box, or domain', metavar="BOX")
    parser.add_argument("--code", help="print p, rounded, as a function", type=str.lower, choices=("c", "python"))
