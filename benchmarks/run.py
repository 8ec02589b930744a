"""Measure the product, and print Markdown tables. Run it on an idle machine: python benchmarks/run.py PART...

paper    the paper's 21 entries by stage, with peak memory, beside the floor
weights  three symmetric problems without a weight and with weight=2, exact search included
plain    the paper's own formulation at its authors' levels, beside the product
large    four larger problems on the simplex, beside an unproved solve at sample points
largest  the three largest problems, with peak memory
line     high degree in one variable and in two
filters  a filter of degree 200 beside a plain Remez, and how filters and |x| grow with the degree
rows     tables of 10,000 to 1,000,000 rows, through the command line and both checkers, and one past the limit
earlier  many dependent members, and the norm 1 at a high degree, beside the code at the commit --against
relax    the relaxation alone, by Clarabel and SCS
solvers  the first solve by the built-in method, Clarabel and SCS
startup  whole processes, beside the import of CVXPY
digits   how the time grows with the digits
exact    the hard search on the paper's entries
reach    every monomial of the archive
xu       k = (1, ..., 1) on the simplex, exactly
cases    the case files of --file, through the command line and both checkers; by default the hard cases
"""

import argparse
import itertools
import math
import random
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import case_files
from measure import STAGES, Case, Measurement, apart, here, process, solved_by
from threadpoolctl import threadpool_limits

import certify

ROOT = Path(__file__).parents[1]
DOMAINS = ("simplex", "cross-polytope", "ball")
# The levels at which the paper's authors ran these entries. Their others, at levels 8 to 10, take far longer.
LEVELS = {"S211": 7, "S221": 6, "B221": 5}
REPEATS = 3
SOLVERS = ("clarabel", "scs")
HEADER = ("entry", "seconds", "peak MiB", "kB", "result")

WEIGHTED = (((2, 2, 1), "cross-polytope"), ((2, 2, 2), "simplex"), ((4, 2, 2), "ball"))
LARGE = ((5, 3, 2), (5, 4, 1), (6, 4, 2), (11, 9))
LARGEST = ((21, 19), (4, 3, 2, 1), (7, 5, 4))
RELAXATIONS = (((2, 2, 1), "ball", 3), ((3, 2, 1), "ball", 4), ((2, 1, 1), "simplex", 4), ((2, 2, 1), "simplex", 5))
HIGH_DEGREES: list[dict[str, Any]] = [
    *({"f": f"x^{n}", "domain": "[0,1]"} for n in (50, 100, 200)),
    *({"f": "abs(x)", "domain": "[-1,1]", "degree": n, "subject": "convex"} for n in (50, 100)),
    *({"f": "exp(x)", "domain": "[-1,1]", "degree": n} for n in (20, 50)),
    *({"k": k, "domain": domain} for domain in ("triangle", "disc") for k in ("6,4", "11,9", "16,14")),
]
DEGREES = (100, 200, 500, 1000, 2000)
KINDS: list[dict[str, Any]] = [
    {"f": "abs(x)", "vars": "x,y", "domain": "circle", "degree": 12},
    {"f": "1/(1+25x^2)", "domain": "[-1,1]", "degree": 40, "norm": 1},
]

Options = argparse.Namespace


def monomials(d: int, n: int) -> list[tuple[int, ...]]:
    return [k for k in itertools.combinations_with_replacement(range(n, 0, -1), d) if sum(k) == n]


PAPER = [Case(domain, k) for domain in DOMAINS for n in range(3, 7) for k in monomials(3, n)]
COMPACT = [case for case in PAPER if case.domain != "ball"]


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    header = list(header)
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print("|", " | ".join(f"{x:.2f}" if isinstance(x, float) else str(x) for x in row), "|", flush=True)
    print()


def timed(work: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.process_time()
    work(*arguments, **options)
    return time.process_time() - start


def best(case: Case) -> Measurement:
    return min((here(case) for _ in range(REPEATS)), key=lambda run: run.seconds)


def paper(options: Options) -> None:
    from yardsticks import floor

    runs = {case: best(case) for case in PAPER}
    floors = {c: min(timed(floor, c.k, c.domain != "simplex") for _ in range(REPEATS)) for c in COMPACT}
    stages = [stage for stage in STAGES if stage != "exact"]
    rows = (
        (case.name, run.seconds, floors.get(case, ""), *(run.stages.get(s, 0.0) for s in stages))
        + (round(apart(case).mebibytes), run.result)
        for case, run in runs.items()
    )
    totals = [sum(run.stages.get(stage, 0.0) for run in runs.values()) for stage in stages]
    last = ("all", sum(run.seconds for run in runs.values()), "", *totals, "", "")
    table(("entry", "seconds", "floor", *stages, "peak MiB", "result"), itertools.chain(rows, [last]))
    ours, theirs = sum(runs[case].seconds for case in COMPACT), sum(floors.values())
    print(f"The 14 entries with a floor: {ours:.2f} s against {theirs:.2f} s, a ratio of {ours / theirs:.2f}.\n")


def weights(options: Options) -> None:
    def row(k: tuple[int, ...], domain: str) -> tuple[object, ...]:
        bare, weighted = (
            min(timed(certify.solve, k=k, domain=domain, **keys) for _ in range(REPEATS))
            for keys in ({}, {"weight": 2})
        )
        return k, domain, bare, weighted, weighted / bare

    table(("k", "domain", "seconds", "with weight=2", "ratio"), itertools.starmap(row, WEIGHTED))


def large(options: Options) -> None:
    import sample_floor

    solve, rows = runpy.run_path(options.floor)["solve"] if options.floor else sample_floor.solve, []
    for k in LARGE:
        with threadpool_limits(1):
            floor = min(timed(solve, k, sum(k) + 1) for _ in range(REPEATS))
        run = best(Case("simplex", k))
        rows.append((k, run.seconds, floor, run.seconds / floor, run.result))
    ours, theirs = (sum(row[column] for row in rows) for column in (1, 2))
    table(("k", "seconds", "floor", "ratio", "result"), [*rows, ("all", ours, theirs, ours / theirs, "")])


def largest(options: Options) -> None:
    def row(k: tuple[int, ...]) -> tuple[object, ...]:
        start, run = time.monotonic(), apart(Case("simplex", k), options.limit)
        return k, time.monotonic() - start, run.seconds, round(run.mebibytes), len(run.certificate) // 1000, run.result

    table(("k", "seconds by the clock", *HEADER[1:]), map(row, LARGEST))


def line(options: Options) -> None:
    def row(keys: dict[str, Any]) -> tuple[object, ...]:
        start, result = time.process_time(), certify.solve(**keys, exact=False)
        return " ".join(f"{key}={value}" for key, value in keys.items()), time.process_time() - start, result.status

    for keys in ({"f": "exp(x)", "degree": 1, "domain": "[0,1]"}, {"k": "2,1", "domain": "triangle"}):
        row(keys)  # These load the libraries.
    table(("problem", "seconds", "status"), map(row, HIGH_DEGREES))


def filters(options: Options) -> None:
    from plain_remez import low_pass

    def band(passed: str, stopped: str) -> str:
        return f"1 on [cos({passed}*pi),1]; 0 on [-1,cos({stopped}*pi)]"

    ours = min(timed(certify.solve, f=band("0.2", "0.3"), degree=200, exact=False) for _ in range(REPEATS))
    plain = min(timed(low_pass, 200, 0.2, 0.3) for _ in range(REPEATS))
    table(("30 proved digits, seconds", "14 unproved digits, seconds", "ratio"), [(ours, plain, ours / plain)])
    # The gap between the bands shrinks as the degree grows, so that E stays about the same.
    problems = [(f"filter, {n}", [f"f={band('0.2', f'(0.2+10/{n})')}", f"degree={n}"]) for n in DEGREES]
    problems += [(f"abs(x), {n}", ["f=abs(x)", "domain=[-1,1]", f"degree={n}"]) for n in DEGREES]
    _run_cases([{"name": name, "args": words} for name, words in problems], [], options)


def earlier(options: Options) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "-C", ROOT, "archive", options.against, "src"], capture_output=True, check=True
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)

        def row(keys: dict[str, Any]) -> tuple[object, ...]:
            before, now = (min(solved_by(Path(root, "src"), keys) for _ in range(REPEATS)) for root in (folder, ROOT))
            return " ".join(f"{key}={value}" for key, value in keys.items()), before, now, before / now

        table(("problem", f"seconds at {options.against}", "seconds now", "ratio"), map(row, KINDS))


def relax(options: Options) -> None:
    def row(k: tuple[int, ...], domain: str, level: int) -> tuple[object, ...]:
        return k, domain, level, *(timed(certify.relax, k=k, domain=domain, level=level, solver=s) for s in SOLVERS)

    certify.relax(k=(1, 1), domain="ball")
    table(("k", "domain", "level", *SOLVERS), itertools.starmap(row, RELAXATIONS))


def plain(options: Options) -> None:
    import yardsticks

    def row(case: Case) -> tuple[object, ...]:
        run, start = best(case), time.process_time()
        error = abs(yardsticks.plain(case.problem(), LEVELS[case.name]) / run.value - 1)
        return case.name, LEVELS[case.name], time.process_time() - start, f"{error:.0e}", run.seconds

    quick = [case for case in PAPER if case.name in LEVELS]
    table(("entry", "level", "plain, seconds", "its relative error", "30 proved digits, seconds"), map(row, quick))


def solvers(options: Options) -> None:
    def row(solver: str | None) -> tuple[object, ...]:
        here(replace(PAPER[0], solver=solver))
        runs = [here(replace(case, solver=solver)) for case in PAPER]
        return solver or "built in", sum(run.seconds for run in runs), sum(run.proved for run in runs)

    table(("first solve", "seconds for the 21", "proved"), map(row, (None, *SOLVERS)))


def startup(options: Options) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file, program = str(Path(folder, "proof.json")), (sys.executable, "-m", "certify")
        subprocess.run([*program, "k=3,2,1", "domain=simplex", "--no-exact", "--out", file], capture_output=True)
        commands = {
            "import cvxpy": (sys.executable, "-c", "import cvxpy"),
            "verify S321": (*program, "verify", file),
            "the same, with --fast": (*program, "verify", "--fast", file),
            "--help": (*program, "--help"),
            "an input error": (*program, "k=2,-1", "domain=simplex"),
            "S211, exact by default": (*program, "k=2,1,1", "domain=simplex", "--out", file),
            "B221, exact by default": (*program, "k=2,2,1", "domain=ball", "--out", file),
            "S221, giving up the exact search": (*program, "k=2,2,1", "domain=simplex", "--out", file),
            "S321, the same": (*program, "k=3,2,1", "domain=simplex", "--out", file),
            "C321, the same": (*program, "k=3,2,1", "domain=cross-polytope", "--out", file),
        }
        seconds = {
            name: statistics.median(process(command).seconds for _ in range(7)) for name, command in commands.items()
        }
    table(("process", "seconds"), seconds.items())


def digits(options: Options) -> None:
    runs = {digits: [best(replace(case, digits=digits)) for case in PAPER] for digits in (30, 100, 300, 1000)}

    def row(digits: int) -> tuple[object, ...]:
        ratio, name = max((a.seconds / b.seconds, case.name) for a, b, case in zip(runs[digits], runs[30], PAPER))
        seconds, proved = sum(run.seconds for run in runs[digits]), sum(run.proved for run in runs[digits])
        return digits, seconds, f"{ratio:.1f} ({name})" if digits > 30 else "", proved

    table(("digits", "seconds for the 21", "worst ratio to 30 digits", "proved"), map(row, runs))


def _long(cases: list[Case], options: Options) -> Iterator[tuple[Case, Measurement]]:
    def measured(case: Case) -> tuple[Case, Measurement]:
        run = apart(case)
        print(f"{case.name}: {run.seconds:.1f} s, {run.mebibytes:.0f} MiB, {run.result}", file=sys.stderr)
        if options.keep and run.proved:
            Path(options.keep, f"{case.domain}-{'-'.join(map(str, case.k))}.json").write_bytes(run.certificate)
        return case, run

    with ThreadPoolExecutor(options.jobs) as pool:
        yield from pool.map(measured, cases)


def _each(cases: list[Case], options: Options) -> Iterator[tuple[object, ...]]:
    for case, run in _long(cases, options):
        yield case.name, run.seconds, round(run.mebibytes), len(run.certificate) // 1000, run.result


def exact(options: Options) -> None:
    table(HEADER, _each([replace(c, exact=True) for c in PAPER], options))


def xu(options: Options) -> None:
    cases = [Case("simplex", (1,) * d, exact=True) for d in range(3, 9)]
    table(HEADER, _each(cases, options))


def reach(options: Options) -> None:
    sizes = [(d, n) for d, highest in ((3, 10), (4, 8), (5, 7)) for n in range(d, highest + 1)]
    runs = dict(_long([Case(domain, k) for size in sizes for domain in DOMAINS for k in monomials(*size)], options))

    def row(d: int, n: int) -> tuple[object, ...]:
        own = {case: run for case, run in runs.items() if (len(case.k), sum(case.k)) == (d, n)}
        slowest = (max(run.seconds for case, run in own.items() if case.domain == domain) for domain in DOMAINS)
        peak = round(max(run.mebibytes for run in own.values()))
        return d, n, len(own), sum(run.proved for run in own.values()), *slowest, peak

    header = ("d", "degree", "problems", "proved", *(f"slowest {domain}, s" for domain in DOMAINS), "peak MiB")
    table(header, itertools.starmap(row, sizes))
    print(*(f"{case.name}: {run.result}" for case, run in runs.items() if not run.proved), sep="\n")


def _run_cases(chosen: list[case_files.Json], flags: Iterable[str], options: Options) -> None:
    lines, copies = itertools.tee(case_files.row(case, flags, options.limit) for case in chosen)
    table(case_files.HEADER, lines)
    failed = sum(row[-1] != case_files.PASSED for row in copies)
    if failed or not chosen:
        sys.exit(f"{failed} of {len(chosen)} cases failed.")


def _write_table(path: Path, count: int, d: int) -> None:
    """Write a smooth function with noise at random points of the cube, to six decimals."""
    dice = random.Random(count)
    with path.open("w") as file:
        for _ in range(count):
            point = [dice.uniform(-1, 1) for _ in range(d)]
            value = math.exp(point[0]) * math.sin(3 * point[-1]) + dice.uniform(-0.01, 0.01)
            print(*(f"{x:.6f}" for x in (*point, value)), sep=",", file=file)


def rows(options: Options) -> None:
    shapes = [(10**k, d, degree) for k in (4, 5, 6) for d, degree in ((1, 8), (2, 4))]
    with tempfile.TemporaryDirectory() as folder:
        chosen = []
        for count, d, degree in [*shapes, (2 * 10**6, 1, 8)]:
            _write_table(path := Path(folder, f"{count}-{d}.csv"), count, d)
            name, words = f"{count:,} rows, d = {d}, degree {degree}", [f"data={path}", f"degree={degree}"]
            chosen.append({"name": name, "args": words, "refused" if count > 10**6 else "exact": True})
        _run_cases(chosen, [], options)


def cases(options: Options) -> None:
    chosen = case_files.read(options.file or [str(Path(__file__).with_name("hard.json"))], options.only)
    _run_cases(chosen, ["--solver", options.solver] if options.solver else [], options)


SECTIONS = (paper, weights, large, largest, line, filters, earlier, relax, plain, solvers, startup, digits, exact)
PARTS = {part.__name__: part for part in (*SECTIONS, rows, reach, xu, cases)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="+", choices=PARTS, metavar="PART")
    parser.add_argument("--jobs", type=int, default=1, help="how many of the long runs go side by side")
    parser.add_argument("--keep", metavar="FOLDER", help="where the long runs leave their certificates")
    parser.add_argument("--file", action="append", help="a case file; may be repeated")
    parser.add_argument("--only", action="append", metavar="WORD", help="a topic, or part of a name; may be repeated")
    parser.add_argument("--floor", metavar="SCRIPT", help="for large: another file with a function solve(k, degree)")
    parser.add_argument("--against", default="c5039f6", metavar="COMMIT", help="the yardstick of the part earlier")
    parser.add_argument("--solver", help="the solver that the cases are given")
    parser.add_argument("--limit", type=float, default=600, metavar="SECONDS", help="when a case is given up")
    arguments = parser.parse_args()
    for name in arguments.parts:
        print(f"## {name}\n")
        PARTS[name](arguments)
