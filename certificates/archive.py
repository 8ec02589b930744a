"""Rebuild the archive of certificates, and generate its index, README.md.

  python certificates/archive.py build    prove what is missing, then write the index
  python certificates/archive.py index    verify every certificate, and write the index

`build` resumes: delete a certificate to have it proved again. The paper's entries and those with
k = (1,...,1) get the hard exact search, for as long as they are not exact, and the others the default effort.
"""

import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatch
from fractions import Fraction
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from certify.certificate import storage
from certify.certificate.writing import problem_json
from certify.cli import console, status
from certify.cli.table import sweep_with_progress
from certify.errors import InputError, Rejected
from certify.present.formulas.numbers import proved_value, radical_text
from certify.present.formulas.polynomials import univariate_text
from certify.present.location import Location
from certify.present.values.decimals import GUARD_DIGITS, midpoint_radius
from certify.problem.domains import fingerprint, normal_piece, standard_domain
from certify.problem.statement import Piece, Problem, ring
from certify.reading import read_keys
from certify.result import Result
from certify.sweep.entry import Row, k_text
from certify.sweep.request import read_sweep
from certify.sweep.task import TableTask
from certify.workers.messages import packed

FOLDER = Path(__file__).parent
INDEX = "README.md"
DIGITS, SCALED_DIGITS = 30, 12
LONGEST_FORM = 90  # characters of an exact form in the index; the certificate has a longer one

DOMAINS = "simplex,cross-polytope,ball"
SWEEPS = (
    (DOMAINS, 3, "3..11"),
    ("simplex,ball", 3, 12),
    (DOMAINS, 4, "4..8"),
    (DOMAINS, 5, "5..7"),
    *(("simplex", d, d) for d in (6, 7, 8)),
)

HEXAGON = "polygon((1,0), (1/2,sqrt(3)/2), (-1/2,sqrt(3)/2), (-1,0), (-1/2,-sqrt(3)/2), (1/2,-sqrt(3)/2))"
DELTOID = "(x^2+y^2)^2 + 18(x^2+y^2) - 27 <= 8(x^3 - 3x*y^2)"
PLANE_EXPONENTS = [(i, n - i) for n in range(1, 9) for i in range(n, -1, -1)]
ABS = {"f": "abs(x)", "domain": "[-1,1]"}


class Series(NamedTuple):
    """Problems in a folder of their own, by their labels. `scaled` adds n E to the index."""

    title: str
    text: str
    problems: Mapping[str, Mapping[str, object]]
    scaled: bool = False


def _monomials(domain: str, exponents: Iterable[tuple[int, int]]) -> dict[str, Mapping[str, object]]:
    return {k_text(k): {"f": f"x^{k[0]}*y^{k[1]}", "vars": "x,y", "domain": domain} for k in exponents}


SERIES = {
    "abs": Series(
        "Approximation of abs(x) on [-1, 1] by degree n",
        "Every entry is proved. The limit of n E, Bernstein's constant, is not: the table only suggests it.",
        {str(n): ABS | {"degree": n} for n in range(2, 101, 2)},
        scaled=True,
    ),
    "abs-convex": Series(
        "The same by convex polynomials",
        "Every entry is proved. Nothing is proved here of a limit of n E.",
        {str(n): ABS | {"degree": n, "subject": "convex"} for n in range(2, 101, 2)},
        scaled=True,
    ),
    "hexagon": Series(
        "The regular hexagon",
        "The monomials x^k1 y^k2 on the hexagon whose corners are the sixth roots of unity.",
        _monomials(HEXAGON, PLANE_EXPONENTS),
    ),
    "deltoid": Series(
        "The deltoid",
        f"The set is `{DELTOID}`. A certificate on it takes about 400 kB, so only a few monomials fit here.",
        _monomials(DELTOID, [(n - n // 2, n // 2) for n in (2, 3, 4, 6, 8)]),
    ),
}

# Where the paper conjectures that a signature lies.
CONJECTURES = {"ball": "sphere", "simplex": "face"}

# What the index says of a signature's place, and of a certificate on the sphere or the face.
PROVED, HOLDS, UNDECIDED, ELSEWHERE = "proved", f"holds to {DIGITS} digits", "not decided", "elsewhere"
REFUTES, CONSISTENT = "**counterexample**", "no counterexample"


class Line(NamedTuple):
    """The cells of one certificate in the index. All the rest of the index follows from these."""

    k: str
    value: str = ""
    form: str = ""
    points: str = ""
    place: str = ""
    paper: str = ""
    file: str = "missing"


def file_name(task: TableTask) -> str:
    """Return the default name of the entry's certificate."""
    return storage.default_name(task.problem())


def in_paper(task: TableTask) -> bool:
    """Tell whether the paper's three tables have the entry."""
    return len(task.k) == 3 and sum(task.k) <= 6


def entries() -> list[TableTask]:
    """Return the archive's problems, by domain, dimension and degree, each with the effort that it gets."""
    keys = ({"domain": domain, "d": d, "n": n, "digits": DIGITS} for domain, d, n in SWEEPS)
    tasks = [task for each in keys for task in read_sweep(each.items(), None, None, None)]
    tasks.sort(key=lambda task: DOMAINS.split(",").index(task.domain))
    return [replace(task, exact=True) if in_paper(task) or max(task.k) == 1 else task for task in tasks]


@cache
def entries_by_name() -> dict[str, TableTask]:
    """Return the archive's problems by the names of their files."""
    return {file_name(task): task for task in entries()}


@cache
def series_by_name() -> dict[str, tuple[str, TableTask]]:
    """Return the label and the problem of each file of a series, by its path in the archive."""
    found = {}
    for folder, series in SERIES.items():
        for label, keys in series.problems.items():
            task = TableTask(packed(read_keys(keys).problem), DIGITS)
            found[f"{folder}/{file_name(task)}"] = label, task
    return found


def _series_line(name: str, result: Result) -> Line:
    label, task = series_by_name()[name]
    if problem_json(result.problem) != problem_json(task.problem()):
        raise InputError(f"{name} is the certificate of another problem than its name says")
    scaled = ""
    if SERIES[name.partition("/")[0]].scaled and result.lower and result.upper:
        scaled = " ± ".join(midpoint_radius(int(label) * result.lower, int(label) * result.upper, SCALED_DIGITS))
    return Line(label, _value(result), _form(result), str(len(result.signature)), scaled, "", f"[{name}]({name})")


def line_of(name: str, result: Result, lower_bound: Callable[[str], Fraction | None]) -> Line:
    """Return the line of a verified file, or raise InputError if it has no place in the archive.

    A certificate on the sphere or the face is compared with the `lower_bound` in the file of the whole domain.
    """
    if name in series_by_name():
        return _series_line(name, result)
    if task := entries_by_name().get(name):
        if problem_json(result.problem) != problem_json(task.problem()):
            raise InputError(f"{name} is the certificate of another problem than its name says")
        place, paper = _place(result.location), "yes" * in_paper(task)
    else:
        whole, task = _whole_domain(name, result.problem)
        lower = lower_bound(whole)
        refutes = lower is not None and result.upper is not None and result.upper < lower
        place, paper = f"{CONJECTURES[task.domain]}: {REFUTES if refutes else CONSISTENT}", ""
    points = str(len(result.signature) or "")
    return Line(k_text(task.k), _value(result), _form(result), points, place, paper, f"[{name}]({name})")


def _whole_domain(name: str, problem: Problem) -> tuple[str, TableTask]:
    """Return the entry whose problem this is, restricted to the sphere or the face."""
    piece = normal_piece(problem.domain[0].constraints) if len(problem.domain) == 1 else None
    x = ring(problem.variables).gens()
    face = Piece(tuple(x), (sum(x[1:], x[0]) - 1,))
    parts = {"ball": standard_domain("sphere", problem.variables), "simplex": face}
    for domain, part in parts.items():
        if piece and fingerprint(piece) == fingerprint(part):
            whole = replace(problem, domain=(standard_domain(domain, problem.variables),))
            if task := entries_by_name().get(found := storage.default_name(whole)):
                return found, task
    raise InputError(f"{name} is neither an entry of the archive, nor one of them on the sphere or the face")


def _value(result: Result) -> str:
    if result.minimal_polynomial is None and result.lower is not None and result.upper is not None:
        return " ± ".join(midpoint_radius(result.lower, result.upper, DIGITS + GUARD_DIGITS))
    return proved_value(result, DIGITS) or ""


def _form(result: Result) -> str:
    error = result.proved.error
    if error is None:
        return ""
    for prefix, text in (("", radical_text(error)), ("a root of ", univariate_text(error.minimal, "E"))):
        if text and len(text) <= LONGEST_FORM:
            return f"{prefix}`{text}`"
    return f"algebraic of degree {error.minimal.degree()}"


def _place(location: Location | None) -> str:
    if location is None:
        return UNDECIDED
    if location.elsewhere:
        return f"{location.elsewhere} {ELSEWHERE}"
    if location.place != "constraints" and location.status == "proved":
        return PROVED
    holds = location.place != "constraints" and location.status == "holds" and (location.digits or 0) >= DIGITS
    return HOLDS if holds else UNDECIDED


def index_text(lines: Mapping[str, Line]) -> str:
    """Return the index of the files with these lines."""
    tasks = entries_by_name()
    present = [lines[name] for name in tasks if name in lines]
    others = [lines[name] for name in sorted(lines) if name not in tasks and name not in series_by_name()]
    in_series = {name: lines[name] for name in series_by_name() if name in lines}
    refuting = ", ".join(f"{line.k} in {line.file}" for line in others if line.place.endswith(REFUTES))
    missing = f" No certificate is here for {len(tasks) - len(present)} more." * (len(present) < len(tasks))
    listed = [*present, *in_series.values()]
    sections = [
        HEAD.format(count=len(listed), exact=sum(bool(line.form) for line in listed), missing=missing),
        CONJECTURES_TEXT.format(digits=DIGITS),
        *_conjectures(lines),
        f"**A conjecture is false.** E is strictly smaller on the sphere or the face for {refuting}."
        if refuting
        else "The archive holds no counterexample.",
    ]
    if others:
        headings = ("k", "E on that set", "exact form", "points", "set and verdict", "in the paper", "certificate")
        sections += ["## On the sphere or the face alone", _markdown(headings, others)]
    for (domain, d), names in groupby(tasks, lambda name: (tasks[name].domain, len(tasks[name].k))):
        place = f"on the {CONJECTURES.get(domain, 'boundary')}"
        headings = ("k", "E", "exact form", "points", place, "in the paper", "certificate")
        rows = [lines.get(name, Line(k_text(tasks[name].k))) for name in names]
        sections += [f"## The {domain}, d = {d}", _markdown(headings, rows)]
    for folder, series in SERIES.items():
        if rows := [line for name, line in in_series.items() if name.startswith(f"{folder}/")]:
            first, scaled = ("n", "n E") if series.scaled else ("k", "")
            headings = (first, "E", "exact form", "points", scaled, "", "certificate")
            sections += [f"## {series.title}", series.text, _markdown(headings, rows)]
    return "\n\n".join(sections) + "\n"


def _conjectures(lines: Mapping[str, Line]) -> Iterator[str]:
    counts, lists = [], []
    for domain, place in CONJECTURES.items():
        own = [lines[name] for name, task in entries_by_name().items() if task.domain == domain and name in lines]
        kinds = {kind: [x for x in own if x.place.endswith(kind)] for kind in (PROVED, HOLDS, UNDECIDED, ELSEWHERE)}
        counts.append([f"{domain}: on the {place}", str(len(own)), *(str(len(kind)) for kind in kinds.values())])
        for kind, says in ((ELSEWHERE, f"has points off the {place}"), (UNDECIDED, "decides nothing")):
            if kinds[kind]:
                lists.append(f"On the {domain}, the signature found {says} for {', '.join(x.k for x in kinds[kind])}.")
    yield _markdown(("conjecture", "entries", PROVED, HOLDS, UNDECIDED, ELSEWHERE), counts)
    yield from lists


def _markdown(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows))


HEAD = """\
# The archive

Certificates for {count} problems, {exact} of them exact.{missing}
E is the error of best uniform approximation: to the monomial x^k by polynomials of lower total degree, or in two tables
to abs(x). A value that ends in `...` is exact and cut short; one with `±` is a proved enclosure. An empty exact form
means that none was found. `points` counts the signature, which is extremal where E is exact and approximate otherwise.
The paper is Dressler, Foucart, Joldes, de Klerk, Lasserre and Xu, *Optimization-Aided Construction of Multivariate
Chebyshev Polynomials* (arXiv:2405.10438).

```sh
certify verify certificates                        # check every file
python -I -S certificates/verify.py certificates   # the same, with the standard library alone
certify checker FILE... --out verify.py            # write a checker for some files, as one file to hand on
python certificates/archive.py build               # prove what is missing, and generate this page
```

This page is generated. [Tables](../docs/tables.md#the-archive) says how to rebuild and extend the archive."""

CONJECTURES_TEXT = """\
## The paper's two conjectures

The paper conjectures that a monomial has an extremal signature on the sphere, for the ball, and on the face
x1 + ... + xd = 1, for the simplex. Every entry here has d >= 2 and all k_i >= 1.

- **proved**: an exact extremal signature lies there, so E is the same on that set as on the domain.
- **holds to {digits} digits**: the whole lower proof of an enclosure lies there, so the two errors agree that far.
- **not decided**: the signature is on or next to that set, and the certificate proves neither of the above.
- **elsewhere**: points of the signature that was found lie off that set. Signatures are not unique, so this refutes
  nothing. A counterexample is a certificate on the sphere or the face whose upper bound is below the domain's lower
  bound."""


def write_index(folder: Path, verified: Mapping[str, Result]) -> None:
    """Verify the files that have not just been verified, and write the index. A rejected file leaves it as it was."""
    results = dict(verified)
    for path in storage.certificates_below(folder):
        if (name := path.relative_to(folder).as_posix()) not in results:
            try:
                results[name] = Result.from_certificate(storage.read(path))
            except Rejected as refusal:
                raise Rejected(f"{path} is rejected: {refusal}") from None

    def lower_bound(name: str) -> Fraction | None:
        if name not in results:
            raise InputError(f"{name} is missing, and the certificate on its sphere or face is compared with it")
        return results[name].lower

    text = index_text({name: line_of(name, result, lower_bound) for name, result in results.items()})
    storage.write_atomically(folder / INDEX, text.encode())
    console.say(f"{folder / INDEX} lists {len(results)} certificates")


def build(arguments: Namespace) -> int:
    """Prove the entries and write the index. A search that finds no exact form is no failure: missing digits are."""
    every = entries_by_name() | {name: task for name, (_, task) in series_by_name().items()}
    for pattern in arguments.names:
        if not any(fnmatch(name, pattern) for name in every):
            raise InputError(f"no entry matches '{pattern}': a name looks like simplex-2-1-1.json, or 'abs/*'")
    chosen = [name for name in every if any(fnmatch(name, pattern) for pattern in arguments.names or "*")]
    rows, archive = list[Row](), Path(arguments.out)
    for folder, names in groupby(chosen, lambda name: name.rpartition("/")[0]):
        tasks = [
            replace(every[name], timeout=arguments.timeout, exact=arguments.exact or every[name].exact)
            for name in names
        ]
        rows += sweep_with_progress(tasks, Namespace(**vars(arguments) | {"out": archive / folder}))
    write_index(archive, {row.file.relative_to(archive).as_posix(): row for row in rows if row.file})
    bounds = [(row.lower, row.upper) if row.file else (None, None) for row in rows]
    done = all(low is not None and high is not None and high - low <= high / 10**DIGITS for low, high in bounds)
    return status.PROVED if done else status.FELL_SHORT


def _parser() -> ArgumentParser:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    building, indexing = commands.add_parser("build"), commands.add_parser("index")
    for command in (building, indexing):
        command.add_argument("--out", metavar="FOLDER", default=FOLDER, help="the archive (default: beside this file)")
    building.add_argument("names", nargs="*", metavar="NAME", help="only these files; * and ? match as in a shell")
    building.add_argument("--exact", action="store_true", help="try hard on every entry; best with --timeout")
    building.add_argument("--timeout", metavar="SECONDS", type=float, help="give up on an entry after this long")
    building.add_argument("--jobs", metavar="N", type=int, help="entries to run at once (default: one on each core)")
    building.add_argument("--scheduler", metavar="ADDRESS", help="run the entries on this Dask cluster")
    building.set_defaults(quiet=False, verbose=True)
    return parser


def main(words: Sequence[str] | None = None) -> int:
    """Run a command and return an exit status, which means what it does for `certify`."""
    arguments = _parser().parse_args(words)
    console.prepare_streams()
    try:
        if arguments.command == "build":
            return build(arguments)
        write_index(Path(arguments.out), {})
    except (InputError, OSError, Rejected) as error:
        console.warn(error)
        return status.REFUTED if isinstance(error, Rejected) else status.BAD_INPUT
    except KeyboardInterrupt:
        return status.INTERRUPTED
    return status.PROVED


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)  # Minimal polynomials may be longer than Python prints by default.
    sys.exit(main())
