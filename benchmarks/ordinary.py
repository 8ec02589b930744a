"""Run a file of ordinary problems through the command line and both checkers, and hold each against a linear program.

    python benchmarks/ordinary.py > benchmarks/ordinary.md

Each of the file's `cases` has the command's words `args`, and the domain again as `shapes` for `sampled_optimum.py`.
"""

import argparse
import json
import shlex
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from case_files import STANDALONE, digits_of
from measure import CERTIFY, process

# The sample misses the peaks, or the quadrature a kink, by this share of E at most.
SAMPLING = 1e-4


@dataclass(frozen=True)
class Run:
    """Seconds are by the clock, with the imports. `checked` if both checkers accept the certificate."""

    seconds: float
    finished: bool
    lower: Fraction | None = None
    upper: Fraction | None = None
    checked: bool = False

    @property
    def has_both_bounds(self) -> bool:
        return self.lower is not None and self.upper is not None


def run(words: list[str], timeout: float) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        file, start = Path(folder, "proof.json"), time.monotonic()
        status = process([*CERTIFY, *words, "--timeout", str(timeout), "--out", str(file)]).status
        seconds = time.monotonic() - start
        if not file.exists():
            return Run(seconds, False)
        claim = json.loads(file.read_bytes())["claim"]
        checks = (process([*command, str(file)]) for command in ((*CERTIFY, "verify", "--fast"), STANDALONE))
        lower, upper = (claim.get(key) and Fraction(claim[key]) for key in ("lower", "upper"))
        return Run(seconds, status == 0 and seconds <= timeout, lower, upper, not any(each.status for each in checks))


def main(file: str, timeout: float, jobs: int) -> bool:
    from sampled_optimum import estimate

    cases = json.loads(Path(file).read_text("utf-8"))["cases"]
    with ThreadPoolExecutor(jobs) as pool:
        runs = list(pool.map(lambda case: run(case["args"], timeout), cases))
    lines, agreeing = [], 0
    for case, found in zip(cases, runs):
        sampled, zero = estimate(case["args"], case["shapes"])
        slack = SAMPLING * abs(sampled) + zero
        agrees = found.has_both_bounds and found.lower - slack <= sampled <= found.upper + slack
        digits = digits_of(found.lower, found.upper) if found.has_both_bounds else 0
        faults = {"short": found.finished, "DISAGREES": agrees, "NOT CHECKED": found.checked}
        verdict = ", ".join(word for word, is_met in faults.items() if not is_met) or "ok"
        figures = f"{found.seconds:.1f} | {digits} | {float(found.upper or 'nan'):.9g} | {sampled:.9g}"
        lines.append(f"| `{shlex.join(case['args'])}` | {figures} | {verdict} |")
        agreeing += bool(agrees)
    seconds, checked = sorted(found.seconds for found in runs), sum(found.checked for found in runs)
    print(f"# Ordinary problems, with --timeout {timeout:g}\n")
    print(f"- {sum(found.finished for found in runs)} of {len(runs)} are proved to their default digits in time.")
    print(f"- {sum(found.has_both_bounds for found in runs)} have both bounds, and both checkers accept {checked}.")
    print(f"- {agreeing} agree with the sampled optimum, to {SAMPLING:g} of its size.")
    print(f"- The median time is {seconds[len(runs) // 2]:.1f} s, and the longest {seconds[-1]:.1f} s.\n")
    print("| problem | seconds | digits | upper bound | sampled | verdict |", "| --- " * 6 + "|", *lines, sep="\n")
    return min(agreeing, checked) < len(runs)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--file", default=str(Path(__file__).with_suffix(".json")))
    parser.add_argument("--timeout", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--jobs", type=int, default=1, help="how many problems run side by side")
    sys.exit(main(**vars(parser.parse_args())))
