"""Export certificates, check them with coqc on every core, and print each one's cost: python benchmarks/coq.py PART...

paper    the paper's 21 entries, each as the one file that `certify show --coq` prints
xu       k = (1, ..., 1) on the simplex for d = 6, 7 and 8, in the same way
general  the problems of general.json, proved to 8 digits unless they name others, in the same way
archive  every certificate of the archive, against libraries that are compiled once

The exit status is 1 if any of them does not export, or if Coq refuses it.
"""

import argparse
import itertools
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import case_files
from measure import CERTIFY

from certify.coq import export
from certify.coq.file import GENERAL, POLYNOMIAL, Export
from certify.errors import InputError

ARCHIVE = Path(__file__).parents[1] / "certificates"
ACCEPTS = "accepts"


@dataclass(frozen=True)
class Cost:
    verdict: str
    exporting: float = 0
    seconds: float = 0
    mebibytes: int = 0


def archived(domain: str, k: tuple[int, ...]) -> Path:
    return ARCHIVE / f"{domain}-{'-'.join(map(str, k))}.json"


def paper() -> list[Path]:
    exponents = [k for k in itertools.combinations_with_replacement((4, 3, 2, 1), 3) if sum(k) <= 6]
    return [archived(domain, k) for domain in ("simplex", "cross-polytope", "ball") for k in exponents]


def proved(case: case_files.Json, folder: Path) -> Path:
    """Return the certificate of a case. That of conditions which cannot hold comes with the status 2."""
    path = folder / (re.sub(r"\W+", "-", case["name"]).strip("-") + ".json")
    digits = [] if any(word.startswith("digits=") for word in case["args"]) else ["digits=8"]
    subprocess.run([*CERTIFY, *case["args"], *digits, "--out", path, "--quiet"], capture_output=True)
    return path


def coqc(path: Path, text: str, exporting: float = 0) -> Cost:
    """Compile the text. Its errors go to standard error."""
    path.write_text(text)
    process = subprocess.Popen(["coqc", "-noglob", path.name], cwd=path.parent, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    verdict = "REFUSES" if process.returncode else ACCEPTS
    return Cost(verdict, exporting, usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024)


def beside_the_library(parts: Export) -> str:
    return f"{parts.library.imports}{parts.statement}Require Import {parts.library.folder}.\n{parts.proof()}"


def cost_of(path: Path, text: Callable[[Export], str], folder: Path) -> Cost:
    start = time.process_time()
    try:
        source = text(export(path.read_bytes()))
    except InputError as error:
        return Cost(f"NOT EXPORTED: {error}")
    return coqc(folder / f"theorem{os.getpid()}.v", source, time.process_time() - start)


def check(paths: list[Path], text: Callable[[Export], str], folder: Path) -> bool:
    """Print a row for each certificate and one for them all, and return whether Coq accepts every one."""
    print("| certificate | Coq | export, CPU s | coqc, CPU s | MiB |\n| --- | --- | --- | --- | --- |")
    costs = []
    with ProcessPoolExecutor() as pool:
        for path, cost in zip(paths, pool.map(partial(cost_of, text=text, folder=folder), paths)):
            figures = f"{cost.exporting:.1f} | {cost.seconds:.1f} | {cost.mebibytes}"
            print(f"| {path.stem} | {cost.verdict} | {figures} |", flush=True)
            costs.append(cost)
    accepted, seconds = sum(cost.verdict == ACCEPTS for cost in costs), [cost.seconds for cost in costs]
    exporting, peak = sum(cost.exporting for cost in costs), max(cost.mebibytes for cost in costs)
    print(f"| all {len(costs)} | accepts {accepted} | {exporting:.0f} | {sum(seconds):.0f} | {peak} |\n")
    print(f"The median takes {statistics.median(seconds):.1f} s, and the slowest {max(seconds):.1f} s.\n")
    return accepted == len(costs)


def run(part: str, folder: Path) -> bool:
    if part == "paper":
        return check(paper(), Export.file, folder)
    if part == "xu":
        return check([archived("simplex", (1,) * d) for d in (6, 7, 8)], Export.file, folder)
    if part == "general":
        cases = case_files.read([str(Path(__file__).with_name("general.json"))])
        return check([proved(case, folder) for case in cases], Export.file, folder)
    for library in (POLYNOMIAL, GENERAL):
        cost = coqc(folder / f"{library.folder}.v", library.imports + library.text())
        print(f"Coq {cost.verdict} the library {library.folder} in {cost.seconds:.1f} CPU s.\n")
    return check(sorted(ARCHIVE.rglob("*.json")), beside_the_library, folder)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="+", choices=("paper", "xu", "general", "archive"), metavar="PART")
    parts = parser.parse_args().parts
    with tempfile.TemporaryDirectory() as folder:
        passed = [run(part, Path(folder)) for part in parts]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
