"""The lower proofs on orbits, from a signature that is given by hand and is right to a few digits only."""

import pytest
from flint import ctx, fmpq
from harness.stages import problem_of

from certify.algebra.decimals import power_of_ten
from certify.certificate.version1 import NearbyProof, SignatureProof
from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.provers.doubles import quiet_doubles
from certify.provers.relaxation.reductions import reduce_polynomial_problem
from certify.provers.relaxation.writers.on_orbits import OrbitWriter
from certify.rounding.enclosure import Enclosure, Status
from certify.rounding.lower.nearby import round_nearby
from certify.rounding.lower.rational import round_signature
from certify.rounding.lower.signature import LowerProof, Signature
from relax.peaks.extrema import FacePoint
from relax.peaks.signature import WeightedPeak
from relax.peaks.span import Span

DIGITS = 12
COSINE = fmpq(7071067811865475, 10**16)


@pytest.fixture(autouse=True)
def in_long_floats():
    with ctx.workprec(400), quiet_doubles():
        yield


def rounded(words, peaks, rounding):
    """Each peak is a sign, a point and a weight. Return the lower proof, once the checker has accepted its bound."""
    problem = problem_of(words)
    writer = OrbitWriter(problem, reduce_polynomial_problem(problem))
    plan, found = writer.reduced.plan, []
    for sign, point, weight in peaks:
        goal = plan.task.goals[k := writer.errors.signs.index(sign)]
        local = tuple(t(*point) for t in goal.chart.functions[1:])
        constraints = (*goal.inequalities, *goal.equations)
        active = tuple(i for i, g in enumerate(constraints) if abs(g(*point)) < power_of_ten(-DIGITS))
        found.append(WeightedPeak(FacePoint(k, tuple(map(float, local)), active), local, weight))
    ulp = power_of_ten(-DIGITS)
    if lower := rounding(writer.errors, Signature(plan, Span(plan.task.goals), found, DIGITS, ulp)):
        claimed = LowerProof((lower.bound / ulp).floor() * ulp, lower.proof)
        (draft,) = writer.enclosure(Enclosure(Status.NOT_TIGHT, lower=claimed))
        assert check(document_bytes(draft.json())).lower == claimed.bound
    return lower


@pytest.mark.parametrize(("rounding", "kind"), [(round_signature, SignatureProof), (round_nearby, NearbyProof)])
@pytest.mark.parametrize(("weight", "error"), [("", fmpq(1, 8)), ("weight=2", fmpq(1, 4))])
def test_the_peaks_of_a_chebyshev_polynomial_give_its_error(weight, error, rounding, kind):
    peaks = [(1, (fmpq(1),), fmpq(1, 4)), (1, (fmpq(0),), fmpq(1, 4)), (-1, (COSINE,), fmpq(1, 2))]
    lower = rounded(f"f=x^4 domain=[-1,1] {weight}", peaks, rounding)
    assert isinstance(lower.proof, kind) and lower.proof.padding
    assert 0 <= error - lower.bound < power_of_ten(3 - DIGITS)


@pytest.mark.parametrize("rounding", [round_signature, round_nearby])
def test_a_node_takes_the_weight_that_is_left_and_has_no_mass(rounding):
    lower = rounded("f=x^2 degree=0 domain=[0,1] interpolate=(0)", [(1, (fmpq(1),), fmpq(1))], rounding)
    assert 0 <= 1 - lower.bound < power_of_ten(3 - DIGITS)


def test_a_circle_with_no_rational_point_needs_algebraic_ones():
    radius, side = fmpq(17320508075688773, 10**16), fmpq(12247448713915890, 10**16)
    peaks = [(-1, (radius, fmpq(0)), fmpq(1, 2)), (1, (side, side), fmpq(1, 2))]
    words = "f=x^2*y^2 degree=1 domain=x^2+y^2=3"
    assert rounded(words, peaks, round_signature) is None
    assert 0 <= fmpq(9, 8) - rounded(words, peaks, round_nearby).bound < power_of_ten(3 - DIGITS)
