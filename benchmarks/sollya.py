"""Race Sollya in one variable. It needs Debian's `sollya`.

`sollya.py` sets its `remez` and `supnorm` against our 30 digits. Sollya proves an upper bound for its own polynomial.
Ours proves that too, and that no polynomial does better.

`sollya.py kernels` sets its `fpminimax` and `supnorm` against our `--round`, and has `supnorm` confirm our error.
"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from measure import CERTIFY, process

PROBLEMS = [("exp(x)", 0, 1, 10), ("log(1+x)", 0, 1, 20), ("cos(8*x)*exp(x)", -1, 1, 30), ("x^41", 0, 1, 40)]
SCRIPT = """prec = 400!; f = {f}; d = [{a};{b}]; p = remez(f, {n}, d, 1, 1e-32);
print(supnorm(p, f, d, absolute, 2^-100)); quit;
"""
REPEATS = 3

# f, the ends, the degree, the parity, the error and the format. An end with a + is moved in by 2^-60 for
# `fpminimax`, which cannot take a point at which f is 0 or 0/0.
KERNELS = [
    ("exp(x)", "-0.35", "0.35", 6, "", "relative", "float"),
    ("log(x)/(x-1)", "1+", "2", 15, "", "relative", "double"),
    ("sin(x)", "0+", "pi/4", 13, "odd", "relative", "double"),
    ("sqrt(x)", "1", "4", 3, "", "relative", "half"),
    ("exp(x)", "-0.35", "0.35", 11, "", "relative", "double"),
    ("2^x", "0", "1", 5, "", "relative", "float"),
    ("cos(x)", "0", "pi/4", 8, "even", "absolute", "float"),
    ("atan(x)", "0+", "1", 17, "odd", "relative", "float"),
    ("tan(x)", "0+", "pi/4", 27, "odd", "relative", "double"),
    ("asin(x)", "0+", "0.5", 11, "odd", "relative", "float"),
    ("erfc(x)*exp(x^2)", "0", "2", 15, "", "relative", "float"),
    ("log(x)", "1", "2", 8, "", "absolute", "float"),
    ("tanh(x)", "0+", "2", 7, "odd", "absolute", "half"),
    ("erf(x)", "0+", "1", 21, "odd", "relative", "double"),
]
FORMATS = {"half": "HP", "float": "SG", "double": "D"}
BOUND = "r = supnorm(p*{factor}, {target}, {interval}, {kind}, 2^-30); print(inf(r), sup(r)); quit;"


def median_seconds(command: list[str]) -> float:
    runs = [process(command) for _ in range(REPEATS)]
    if runs[0].status or (command[0] == "sollya" and "error" in runs[0].errors.lower().split()):
        sys.exit(f"{' '.join(command)}: {runs[0].summary}")
    return statistics.median(run.seconds for run in runs)


def race(script: Path, proof: Path) -> None:
    print("| f | interval | degree | Sollya, s | ours, s |\n| --- | --- | --- | --- | --- |")
    totals = [0.0, 0.0]
    for f, a, b, n in PROBLEMS:
        script.write_text(SCRIPT.format(f=f, a=a, b=b, n=n))
        ours = [*CERTIFY, f"f={f}", f"domain=[{a},{b}]", f"degree={n}", "--no-exact", "--out", str(proof)]
        seconds = [median_seconds(["sollya", str(script)]), median_seconds(ours)]
        totals = [total + each for total, each in zip(totals, seconds)]
        print(f"| {f} | [{a}, {b}] | {n} | {seconds[0]:.2f} | {seconds[1]:.2f} |", flush=True)
    print(f"| all, as whole processes | | | {totals[0]:.2f} | {totals[1]:.2f} |")


def output_of(command: list[str]) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def sollya_bounds(script: Path, text: str) -> list[Fraction]:
    script.write_text(text)
    return list(map(Fraction, re.findall(r"\S+", output_of(["sollya", str(script)]).splitlines()[-1])))


def kernels(script: Path, proof: Path) -> None:
    head = ["f", "interval", "degree", "error", "format", "Sollya's", "ours", "ratio"]
    head += ["confirmed", "Sollya, s", "ours, s"]
    print(f"| {' | '.join(head)} |\n|{' --- |' * len(head)}")
    for f, a, b, n, parity, kind, numbers in KERNELS:
        powers, interval = range(parity == "odd", n + 1, 2 if parity else 1), f"[{a.rstrip('+')}, {b}]"
        words = [f"f={f}", f"domain={interval}", f"degree={n}", *[f"parity={parity}"] * bool(parity)]
        ours = [*CERTIFY, *words, *["weight=relative"] * (kind == "relative"), "--round", numbers, "--out", str(proof)]
        rounded = json.loads(output_of([*ours, "--json"]))["rounded"]
        start = f"prec = 300!; f = {f}; d = [{a.replace('+', '+1b-60')};{b}];"
        target, _, factor = f.partition("/")  # `supnorm` cannot take log(x)/(x-1), whose relative error this keeps.
        bound = BOUND.format(factor=factor or 1, target=target, interval=interval, kind=kind)
        p = " + ".join(f"({c})*x^{k}" for c, k in zip(rounded["coefficients"], powers))
        error, (low, _) = Fraction(rounded["error"]), sollya_bounds(script, f"{start} p = {p}; {bound}")
        search = f"p = fpminimax(f, [|{','.join(map(str, powers))}|], [|{FORMATS[numbers]}...|], d, {kind});"
        _, theirs = sollya_bounds(script, f"{start} {search} {bound}")
        seconds = [f"{median_seconds(command):.2f}" for command in (["sollya", str(script)], ours)]
        figures = [f"{float(theirs):.5g}", f"{float(error):.5g}", f"{float(error / theirs):.3f}"]
        confirmed = "yes" if low <= error <= low * Fraction(1001, 1000) else "NO"
        row = [f, interval, f"{n} {parity}".strip(), kind, numbers, *figures, confirmed, *seconds]
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (kernels if sys.argv[1:] == ["kernels"] else race)(Path(folder, "race.sollya"), Path(folder, "proof.json"))
