"""The functions that solve a problem, judge an approximant and verify a certificate. They print and write nothing."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from certify.certificate import storage
from certify.errors import Contradictory, InputError
from certify.options import Options, read_options
from certify.present.text.screen import error_text, summary
from certify.present.values.decimals import fraction
from certify.problem.statement import Problem
from certify.result import Result
from certify.threads import alone
from certify.workers.timeout import Progress, with_timeout

if TYPE_CHECKING:
    from certify.provers.verdict import Approximant
    from certify.reading import Request

CANDIDATE_KEYS = frozenset({"P", "let"})
# The key p is accepted for P = f - p, but is often meant as the approximant. A verdict says how it was read.
AS_APPROXIMANT = " (p= cannot be f - p, so it was read as the approximant)"
AS_ERROR = " (p= was read as P = f - p; the key approximant= gives the approximant itself)"


class ErrorBounds(NamedTuple):
    """lower <= the error of a given p <= upper."""

    lower: Fraction
    upper: Fraction


@dataclass(frozen=True)
class Verdict:
    """The decision on an approximant p, or on its P = f - p. It is true only if that is proved optimal.

    The result is then the theorem for that very approximant. Otherwise it has the bounds that were used, if any were.
    `candidate_error` has proved bounds on the error of that very p, if any were found.
    """

    verdict: Literal["optimal", "not optimal", "undecided"]
    reason: str
    result: Result | None
    judged: Literal["P", "p"] = "P"
    candidate_error: ErrorBounds | None = None

    def __bool__(self) -> bool:
        return self.verdict == "optimal"

    def __str__(self) -> str:
        return f"{self.judged} is {self.verdict}: {self.reason}"

    def __repr__(self) -> str:
        return f"<Verdict: {self.verdict}>"

    @alone()
    def _repr_markdown_(self) -> str:
        from certify.present.latex.theorem import escaped

        head = f"${self.judged}$ is **{self.verdict}**: {escaped(self.reason)}."
        head += f" {escaped(error_text(*self.candidate_error))}." if self.candidate_error and not self else ""
        if self.result is None:
            return head
        return f"{head}\n\n{self.result._repr_markdown_() if self else escaped(f'For {summary(self.result)}')}"


def solve(
    *, exact: bool | None = None, solver: str | None = None, timeout: float | None = None, **keys: object
) -> Result:
    """Prove the error of best approximation for the problem that the keys state, as text, numbers or SymPy objects.

    The keys are those of the command line: f, domain, degree, basis, weight, subject, norm, digits and the others.
    With `exact=None` a small effort goes into an exact result, with True a large one, and with False none. After
    `timeout` seconds the best result so far is returned. Falling short does not raise: see `status`. Bad input raises
    InputError.

    >>> solve(k=(1, 1, 1), domain="simplex").exact
    1/72
    """
    *_, last = results(_read(keys), read_options(exact, solver, timeout))
    return last


def check(*, solver: str | None = None, timeout: float | None = None, **keys: object) -> Verdict:
    """Decide whether an approximant is optimal. Give it as `approximant`, or give its error f - p as `P`.

    The other keys are those of `solve`, and `let`. After `timeout` seconds the verdict is "undecided".

    >>> check(k=2, domain="[-1,1]", P="x1^2 - 1/2").verdict
    'optimal'
    """
    *_, last = verdicts(_read(keys, CANDIDATE_KEYS), read_options(solver=solver, timeout=timeout))
    return last


@alone()
def verify(path: storage.PathLike, *, fast: bool | None = None) -> Result:
    """Prove the certificate in the file again, or raise Rejected. A missing file or a folder raises InputError.

    Both checkers must accept it. With `fast`, the package's own decides alone.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"verify takes the path of a certificate, not a value of type {type(path).__name__}")
    storage.require_present(path)
    if os.path.isdir(path):
        raise InputError(f"'{path}' is a folder: name one certificate")
    return Result.from_certificate(storage.read(path), bool(fast))


@alone()
def _read(keys: dict[str, object], extra: frozenset[str] = frozenset()) -> "Request":
    from certify.reading import read_keys

    return read_keys(keys, extra)


@alone()
def _completed(problem: Problem) -> Problem:
    from certify.provers.pipeline import completed

    return completed(problem)


def results(request: "Request", options: Options, progress: Progress = None) -> Iterator[Result]:
    """Yield ever better results for a problem that has been read. The last one is the answer."""
    from certify.provers.pipeline import outcomes

    problem, digits = _completed(request.problem), request.digits
    result = Result(problem, None, None, asked_digits=digits)
    try:
        for found in with_timeout(options.timeout, progress, outcomes, problem, digits, options.exact, options.solver):
            result = cut_short(result, found) if isinstance(found, str) else Result.from_outcome(found, problem, digits)
            yield result
    except Contradictory as proof:
        if problem is request.problem:
            raise
        implied = "For a finite relative error p must vanish where f does, which counts among them"
        raise Contradictory(f"{proof}. {implied}", proof.certificate) from None


def cut_short(result: Result, reason: str) -> Result:
    """Return the best result so far as the answer of a run that was stopped."""
    so_far = "the best bounds so far" if result.theorem else "nothing proved"
    return result if result.minimal_polynomial else replace(result, shortfall=f"{reason}, with {so_far}")


def verdicts(request: "Request", options: Options, progress: Progress = None) -> Iterator[Verdict]:
    """Yield "undecided" with ever better bounds, for an approximant that has been read. The last one is the answer."""
    from certify.provers.verdict import judgements

    problem, digits = _completed(request.problem), request.digits
    p, note = _approximant(request)
    verdict = Verdict("undecided", "", None, "P" if p.as_error else "p")
    for found in with_timeout(options.timeout, progress, judgements, problem, p, digits, options.solver):
        if isinstance(found, str):
            verdict = verdict if verdict.reason else replace(verdict, reason=found + note)
        else:
            proved = found.outcome if found.outcome and found.outcome.theorem else None
            result = Result.from_outcome(proved, problem, digits) if proved else None
            error = found.error and ErrorBounds(*map(fraction, found.error))
            verdict = Verdict(found.verdict, found.reason and found.reason + note, result, verdict.judged, error)
        yield verdict


@alone()
def _approximant(request: "Request") -> tuple["Approximant", str]:
    """Return the approximant that the user means, and a note if the key could have meant another."""
    from certify.provers.verdict import Approximant, is_refused

    problem, candidate = request.problem, request.candidate
    if candidate is not None:
        typed = Approximant.over_field(candidate.polynomial, candidate.field)
    elif request.expression is not None:
        typed = Approximant(request.expression)
    else:
        raise InputError('check needs something to judge: add approximant="...", or its error f - p as P="..."')
    if request.typed_as == "approximant":
        return typed, ""
    if isinstance(problem.f, tuple) or problem.data or problem.errors:
        if request.typed_as == "P":
            given = "by a table" if problem.data else "in pieces"
            cause = "the error is not f - p" if problem.errors else f"f is given {given}, so f - p is no one expression"
            raise InputError(f'{cause}: give p itself, as approximant="..."')
        return typed, AS_APPROXIMANT
    from_error = typed.taken_from(problem.f)
    if request.typed_as == "P":
        return from_error, ""
    if is_refused(problem, typed):
        return from_error, AS_ERROR
    return (typed, AS_APPROXIMANT) if is_refused(problem, from_error) else (from_error, AS_ERROR)
