"""Both checkers behind one interface, and what must hold between their verdicts."""

import json
import math
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from pathlib import Path

from cases.forgeries import ALL_FORGED, ALL_VALID

from certify.checker import check
from certify.errors import Rejected

SCRIPT = Path(__file__).parents[2] / "certificates" / "verify.py"
sys.path.append(str(SCRIPT.parent))
import_module("standalone").load_all_parts()


class AllFiles:
    """The standalone checker as one namespace, as in the file that it is joined into. A patch reaches every file."""

    modules = tuple(module for name, module in sys.modules.items() if name.startswith("standalone."))

    def __init__(self):
        for module in self.modules:
            vars(self).update((name, value) for name, value in vars(module).items() if not name.startswith("__"))

    def __setattr__(self, name, value):
        vars(self)[name] = value
        for module in self.modules:
            if name in vars(module):
                setattr(module, name, value)


verify = AllFiles()

KNOWN = [(each.certificate["problem"], each.error) for each in [*ALL_VALID.values(), *ALL_FORGED.values()]]


@dataclass(frozen=True)
class Verdict:
    valid: bool
    text: str


@contextmanager
def long_integers():
    """Lift Python's limit on the digits of an integer, as the script's main function does."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(before)


def encoded(document):
    with long_integers():
        return json.dumps(document).encode()


def by_script(data, checker=verify):
    with long_integers():
        try:
            return Verdict(True, "\n".join(checker.check(data)))
        except checker.Rejected as reason:
            return Verdict(False, str(reason))


def by_package(data):
    try:
        check(data)
    except Rejected as reason:
        return Verdict(False, str(reason))
    return Verdict(True, "")


def is_undecided(*verdicts):
    """In version 2 each checker has its own balls. A claim at the very edge of the advice may pass only one."""
    words = "could not be proved|not proved to be within|past the limit|not decided|undecided|exceed|too high|range"
    return any(not verdict.valid and re.search(words, verdict.text) for verdict in verdicts)


def run_script(*words, script=SCRIPT, **options):
    command = [sys.executable, "-I", "-S", script, *words]
    return subprocess.run(command, **{"capture_output": True, "text": True, "timeout": 300, **options})


def claim_holds(data):
    """Return whether the claim of a well-formed certificate is true, or None if E is not known for its problem."""
    with long_integers():
        document = json.loads(data)
        claim = document["claim"]
        error = next((error for problem, error in KNOWN if problem == document["problem"]), None)
        if error is None:
            return None
        if error == math.inf:
            return claim["upper"] is None
        residual = sum(c * error**n for n, c in enumerate(reversed(claim.get("minimal_polynomial", []))))
        lower, upper = (error if claim[end] is None else Fraction(claim[end]) for end in ("lower", "upper"))
        return lower <= error <= upper and abs(residual) < Fraction(1, 10**80)
