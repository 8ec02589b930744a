"""Run problems with known errors through the command line and both checkers.

A case file is JSON with a list `cases`. Each has a `topic`, a `name`, the command's words `args`, and either
`refused: true` or the error `value`, which is good to `known_digits`. It may ask for `digits` other than 30, and for
`exact: true`. With `--round` among its words, `value` is an error that the rounded p must reach, but for 1%.
"""

import json
import math
import sys
import tempfile
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from measure import CERTIFY, process

STANDALONE = (sys.executable, str(Path(__file__).parent.parent / "certificates" / "verify.py"))
HEADER = ("case", "seconds", "peak MiB", "digits", "exact", "version", "kB", "--fast, s", "verify.py, s", "verdict")
PASSED = "ok"

Json = dict[str, Any]


def read(paths: Iterable[str], wanted: Iterable[str] = ()) -> list[Json]:
    """Return the cases whose topic is one of the wanted words, or whose name holds one; with no words, all."""
    cases = [case for path in paths for case in json.loads(Path(path).read_text())["cases"]]
    return [c for c in cases if not wanted or any(word == c["topic"] or word in c["name"] for word in wanted)]


def digits_of(lower: Fraction, upper: Fraction) -> float:
    if lower == upper:
        return math.inf
    ratio = upper / (upper - lower)
    return math.floor(math.log10(ratio.numerator) - math.log10(ratio.denominator))


def _faults(case: Json, claim: Json, rounded: Json | None) -> Iterator[str]:
    lower, upper = Fraction(claim.get("lower") or 0), claim.get("upper") and Fraction(claim["upper"])
    if "--round" in case["args"]:
        if rounded is None or Fraction(rounded["upper"]) > Fraction(case["value"]) * Fraction(101, 100):
            yield "the rounded p falls short"
    elif "value" in case:
        value, accuracy = Fraction(case["value"]), Fraction(10) ** (1 - case["known_digits"])
        if lower > value * (1 + accuracy) or (upper is not None and upper < value * (1 - accuracy)):
            yield "THE BOUNDS MISS THE KNOWN VALUE"
    if upper is None or digits_of(lower, upper) < case.get("digits", 30):
        yield "too few digits"
    if case.get("exact") and not claim.get("minimal_polynomial"):
        yield "not exact"


def row(case: Json, flags: Iterable[str], limit: float) -> tuple[object, ...]:
    """Return the figures of HEADER. Seconds are the processor's, for whole processes."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "proof.json")
        run = process([*CERTIFY, *case["args"], *flags, "--out", str(file)], limit)
        first = (case["name"], run.seconds, round(run.mebibytes))
        if case.get("refused") or not file.exists():
            refused = case.get("refused") and run.status == 2 and run.errors.strip() and "Traceback" not in run.errors
            return (*first, *[""] * 6, PASSED if refused else run.summary)
        size, certificate = file.stat().st_size, json.loads(file.read_bytes())
        others = sorted(set(Path(folder).iterdir()) - {file})
        rounded = json.loads(others[0].read_bytes())["claim"] if others else None
        checks = {"verify": process([*CERTIFY, "verify", "--fast", folder], limit)}
        checks["verify.py"] = process([*STANDALONE, str(file), *map(str, others)], limit)
    claim = certificate["claim"]
    faults = [*_faults(case, claim, rounded)]
    faults += [f"{name}: {check.summary}" for name, check in checks.items() if check.status]
    faults += [run.summary] if run.status else []
    digits = digits_of(Fraction(claim.get("lower") or 0), Fraction(claim["upper"])) if claim.get("upper") else 0
    found = ("all" if digits == math.inf else digits, "yes" if claim.get("minimal_polynomial") else "no")
    seconds = (check.seconds for check in checks.values())
    return (*first, *found, certificate["version"], round(size / 1000), *seconds, "; ".join(faults) or PASSED)
