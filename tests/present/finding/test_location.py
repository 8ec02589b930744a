import pytest
from flint import fmpq, fmpq_poly

from certify.checker.theorem import SignedAtom, Theorem
from certify.present.finding.location import locate
from certify.present.finding.signature import signature
from certify.present.finding.unified import UnifiedTheorem
from certify.present.location import Location
from certify.present.text.screen import location_text
from certify.problem.statement import ring
from certify.reading import read_keys

NUMBERS = ring(("_a", "_t"))
ON_CIRCLE = [(1, 0), (fmpq(3, 5), fmpq(4, 5))]


def located(domain, points, padding=(), exact=False):
    def atoms(points, weight=1):
        return tuple(SignedAtom(tuple(map(NUMBERS.constant, point)), 1, NUMBERS.constant(weight)) for point in points)

    problem = read_keys({"f": "x*y", "domain": domain}).problem
    value = {"value": fmpq_poly([1]), "minimal_polynomial": (1, -1)} if exact else {}
    bounds = 1 - fmpq(1, 10**30), fmpq(1)
    theorem = Theorem(problem, *bounds, signature=atoms(points), padding=atoms(padding, fmpq(1, 10**30)), **value)
    unified = UnifiedTheorem(theorem)
    return locate(unified, signature(unified, 80, None))


def test_only_an_exact_signature_is_proved_to_lie_there():
    assert located("ball", ON_CIRCLE, exact=True) == Location("sphere", "proved", None, 2, 0)
    assert located("ball", ON_CIRCLE, [(0, 1)]) == Location("sphere", "holds", 30, 2, 0)


def test_padding_elsewhere_spoils_the_claim():
    location = located("ball", ON_CIRCLE, [(0, 0)])
    assert location == Location("sphere", "not all there", None, 2, 0)
    assert location_text(location, "xy") == "2 points, all on or next to the circle (not proved)"


@pytest.mark.parametrize("exact", [True, False])
def test_a_near_miss_is_not_there(exact):
    assert located("ball", [(1 - fmpq(1, 10**200), 0), (0, 1)], exact=exact).status == "not all there"


def test_the_rest_of_the_boundary_is_not_the_face():
    location = located("simplex", [(1, 0), (0, 0)], exact=True)
    assert location_text(location, "xy") == "2 points, 1 of them off the edge x + y = 1"


def test_interior_points_are_counted_far_from_the_origin():
    far = 10**50
    location = located(f"[{far},{far + 2}]x[0,2]", [(far, 1), (far + 1, 1), (far + 2, 2)], exact=True)
    assert location_text(location, "xy") == "3 points, 1 of them interior"


@pytest.mark.parametrize("domain", ["[-1,0]x[-1,1] or [0,1]x[-1,1]", "x^2+y^2<=1, x^2>=0"])
def test_a_vanishing_constraint_inside_the_domain_is_not_called_boundary(domain):
    assert located(domain, [(0, 0)], exact=True).place == "constraints"
    assert located(domain, [(1, 0)], exact=True).place == "boundary"
