"""What a prover's drafts amount to once the checker has decided on them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from flint import fmpq

from certify.algebra.decimals import meets
from certify.certificate.version1 import PolynomialCertificate
from certify.certificate.version2 import GeneralCertificate, SiteProof
from certify.certificate.writing import Json, document_bytes, problem_json
from certify.checker import check
from certify.checker.theorem import Theorem
from certify.errors import Contradictory, InputError, Rejected
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem
from certify.stopwatch import Stopwatch
from relax.precise import log10

# A certificate that the checker has not yet seen.
Draft = PolynomialCertificate | GeneralCertificate


@dataclass(frozen=True)
class Outcome:
    """The certificate and the checker's verdict on those very bytes; both are None if nothing was proved.

    `shortfall` says what is missing and what to try, and `search` how far a fruitless exact search went.
    """

    certificate: bytes | None
    theorem: Theorem | None
    shortfall: str | None = None
    search: str | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    @property
    def is_exact(self) -> bool:
        """Whether E itself was proved."""
        return self.theorem is not None and self.theorem.value is not None


@dataclass(frozen=True)
class Shortfall:
    """Why a prover goes no further, and what to try. After an enclosure to the digits, it is about the exact search."""

    reason: str


@dataclass(frozen=True)
class Pause:
    """A prover's next step is long, so another may have a turn first. It is promising if it is likely to succeed."""

    is_promising: bool = True


Proposal = Draft | Shortfall | Pause


@dataclass(frozen=True)
class Posed:
    """The requirements that a prover of the uniform norm is to meet. They are usually the problem's own.

    `back` puts a lower proof in terms of those. It is None if these requirements can hold whenever those can.
    Unless it `is_padded`, the weights of a lower proof need only cancel the members nearly, and it proves nothing.
    """

    problem: Problem
    requirements: Sequence[Requirement]
    back: Callable[[SiteProof], SiteProof] | None = lambda proof: proof
    is_padded: bool = True

    def refuse_contradiction(self, proof: SiteProof, reason: str | None = None) -> None:
        """Raise Contradictory if the checker accepts that the sites prove a lower bound with no weight at the error."""
        if self.back is None:
            return
        certificate = document_bytes(GeneralCertificate(self.problem, fmpq(1), lower_proof=self.back(proof)).json())
        try:
            contacts = check(certificate).contacts
        except Rejected:
            return
        if all(contact.role != "error" for contact in contacts):
            usual = "no approximant meets the conditions: a weighted sum of them at a few points is false for all p"
            raise Contradictory(reason or usual, certificate)


class TooLargeToRelax(InputError):
    """The first relaxation does not fit in memory. Another prover may still serve."""


def checked_document(document: Json, watch: Stopwatch) -> Outcome:
    """Return the certificate with its theorem, or raise Rejected."""
    with watch.stage("check", "checking the certificate"):
        certificate = document_bytes(document)
        return Outcome(certificate, check(certificate), seconds=watch.seconds)


def _missing(theorem: Theorem | None, digits: int, obstacle: str) -> str | None:
    """Return what the theorem lacks, with the obstacle, or None if it has the digits."""
    if theorem and meets(theorem.lower, theorem.upper, digits):
        return None
    if theorem is None:
        return f"nothing was proved: {obstacle}"
    if theorem.lower is None or theorem.upper is None:
        return f"no {'lower' if theorem.lower is None else 'upper'} bound was proved: {obstacle}"
    return f"{int(log10(theorem.upper / (theorem.upper - theorem.lower)))} of {digits} digits were proved: {obstacle}"


def _not_exact(outcome: Outcome, reason: str, exact: bool | None) -> Outcome:
    """Return the enclosure, with how far the exact search went. That is a shortfall only if an exact form was asked."""
    if exact:
        return replace(outcome, shortfall=f"no exact form was proved: {reason}. Try digits=100 for a closer enclosure")
    return replace(outcome, search=f"No exact form was proved: {reason}. --exact searches further.")


def checked_outcomes(
    propose: Callable[[Callable[[], bool]], Iterable[Draft | Shortfall]],
    problem: Problem,
    digits: int,
    exact: bool | None,
    watch: Stopwatch,
) -> Iterator[Outcome]:
    """Yield each draft that the checker accepts and that is better than those before. The last outcome is final.

    `propose` gives the drafts, and may ask at any time whether the digits have been proved.
    """
    best, obstacle = Outcome(None, None, seconds=watch.seconds), ""

    def has_digits() -> bool:
        return _missing(best.theorem, digits, "") is None

    for draft in propose(has_digits):
        if isinstance(draft, Shortfall):
            obstacle = draft.reason
            continue
        for attempt in _with_each_proof_alone(draft):
            try:
                found = checked(attempt, problem, watch)
            except Rejected as refusal:
                what = "the best guess" if attempt.exact else "a proposed proof"
                obstacle = f"the checker refused {what} ({refusal})"
                continue
            if _strength(found.theorem) > _strength(best.theorem):
                best = replace(found, shortfall=_missing(found.theorem, digits, "the work was cut short"))
                obstacle = obstacle if best.shortfall else ""
                yield best
            break
        if best.is_exact:
            return
    if shortfall := _missing(best.theorem, digits, obstacle or "the two bounds did not meet. Try fewer digits"):
        yield replace(best, shortfall=shortfall)
    elif exact or (exact is None and obstacle):
        yield _not_exact(best, obstacle or "there is no exact search for this kind of problem", exact)


def checked(draft: Draft, problem: Problem, watch: Stopwatch) -> Outcome:
    """Return the certificate and its theorem, or raise Rejected unless that is about the problem."""
    document = draft.json()
    found = checked_document(document, watch)
    assert found.theorem is not None
    # The checker of version 2 keeps expressions as they are written, so there it is the text that must agree.
    if document["problem"] != problem_json(problem) or ("symmetries" in document and found.theorem.problem != problem):
        raise Rejected("the certificate states another problem")
    return found


def _with_each_proof_alone(draft: Draft) -> Iterator[Draft]:
    """Yield the draft, and then an enclosure with one proof left out, in case the checker refuses that one."""
    yield draft
    if draft.upper_proof and draft.lower_proof and not draft.exact:
        yield replace(draft, lower=None, lower_proof=None)
        yield draft.without_upper_proof()


def _strength(theorem: Theorem | None) -> tuple[object, ...]:
    """Order theorems: none, one bound, two bounds by how near they are, and an exact value."""
    if theorem is None:
        return (0,)
    if theorem.value is not None:
        return (4,)
    if theorem.upper is None:
        return 1, theorem.lower
    return (2, -theorem.upper) if theorem.lower is None else (3, theorem.lower - theorem.upper)
