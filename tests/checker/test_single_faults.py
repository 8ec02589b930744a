"""Inputs on which one small fault in the package's checker gives a false verdict, a false statement or a crash."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from cases import specimens
from cases.specimens import INTERVAL, PARABOLA, atom, bounds, encoded, exactly, nearby, piece, side, signature, square
from cases.specimens_2 import (
    BOTH_SIDES,
    EVIDENT,
    SQUARE,
    UNIT,
    UNIT_SQUARE,
    VALID_2,
    above,
    add,
    below,
    between,
    bisection,
    certificate,
    condition,
    derivation,
    dual,
    general,
    integral,
    model,
    site,
    split,
    term,
)
from flint import arb, arb_poly, fmpq, fmpq_poly
from forged import at_least, at_most, edited
from harness.written import LINE, written

from certify.checker import check
from certify.checker.fields import Field
from certify.checker.theorem import Contact, Root, Theorem
from certify.checker.verdict import identity, membership, refutation
from certify.checker.version1.points import read_point
from certify.checker.version2 import bisection as halving
from certify.checker.version2.bisection.series import expansion_of_call
from certify.checker.version2.derivations.models import Model, Modeller
from certify.checker.version2.expressions import ExpressionReader
from certify.checker.version2.integrals import EvenNorm, NormOne
from certify.checker.version2.integrals.halves import TaylorModel
from certify.checker.version2.integrals.parts import Cuboid, Triangle
from certify.checker.version2.integrals.patches import Patch, as_rational
from certify.checker.version2.integrals.tiles import Tile, triangle_tiles
from certify.checker.version2.lower import _prove_the_bound
from certify.checker.version2.statement import read_problem
from certify.errors import Rejected
from certify.problem import identities, products
from certify.problem.balls import Unclear, apply
from certify.problem.budget import budget
from certify.problem.constants import Undefined, series_at, value_at
from certify.problem.domains import domain_name
from certify.problem.identities import Identities
from certify.problem.requirements import requirements
from certify.problem.statement import ring
from certify.problem.writing import expression_text, full_decimal

COARSE = bisection(bits=8, order=3)
IN_PLANE = ExpressionReader(ring(("x", "y")))
ROOT_OF_TWO = Root(fmpq_poly([-2, 0, 1]), (fmpq(1), fmpq(2)))
TOUCHING = arb(1, 2).nonnegative_part()  # Its least point is exactly 0.


@pytest.fixture(autouse=True)
def within_a_budget():
    with budget(0):
        yield


def checked(document):
    return check(encoded(document))


def stated(*parts, **more):
    return read_problem(general(*parts, **more))


def holds(rest, proof=COARSE, domain=UNIT):
    """The claim that an expression is defined and >= 0."""
    problem = general("0", -1, domain, subject=[condition(rest=rest)])
    return certificate(problem, bounds(upper="0"), above("", EVIDENT, proof))


def well_formed(f="x", space=0, **more):
    """The claim that E >= 0, which needs no proof."""
    return certificate(general(f, space, UNIT, **more), bounds(lower="0"))


def mean_square(upper, *domain, f="1", variables="xy", **more):
    return certificate(general(f, -1, *domain, variables=variables, norm=2, **more), bounds(upper=upper), integral(""))


def bounded_on(*domain):
    return certificate(general("x", -1, *domain), bounds(upper="1"), above("", COARSE))


def at_first_order(upper):
    """The root mean square of exp(x) on [0, 1] is 1.787..."""
    advice = "upper/order", 1, "upper/tolerance", "1/1000"
    return edited(mean_square(upper, UNIT, f="exp(x)", variables="x"), *advice)


ENDS = VALID_2["bisection"].certificate
EXACT_MEAN = certificate(general("1", -1, UNIT, norm=2), exactly("1"), integral(""), dual())
PINNED = general("x", 0, UNIT, nodes=[["0"]])
UP_TO_ONE = specimens.on_interval(side(1, square("1", times=[1])), side(-1, square("1", times=[0])))
DIP = "((x - 1/3)^2 - 1/1000)"
UNPROVED = "could not be proved"

# Each with the reason for which it is rejected.
FALSE_CLAIMS = {
    "a root of what is identically 0": (holds("sqrt(0*exp(x)) - 1/2"), "is false"),
    "an identity from the other side of a kink": (
        holds("(abs(x) + x)*(1 - sqrt(1 + 1/10^200))", bisection("0", bits=8), BOTH_SIDES),
        UNPROVED,
    ),
    "an identity across a kink": (holds(f"{DIP} - abs({DIP})"), UNPROVED),
    "0 over a constant that is 0": (holds("1 + 0*abs(x + 2)/sin(pi())"), UNPROVED),
    "a new symbol after a split": (holds("sin(x + 4)", split("x", EVIDENT, EVIDENT, add("sqrt(x)"))), "misses"),
    "a sum that starts as a reciprocal does": (holds("1 + pi() - 9*exp(x)", EVIDENT), "misses"),
    "a numerator that varies": (holds("(x - 2)/pi()", EVIDENT), "misses"),
    "the logarithm of 1 as a denominator": (holds("x/log(1)", EVIDENT), "keep one sign"),
    "the upper bound 0": (at_most(specimens.problem("x", -1, INTERVAL), "0", "0", UP_TO_ONE), "remainder"),
    "an exact value from nodes alone": (
        certificate(PINNED, exactly("2"), above("0", COARSE, EVIDENT), below(site("", "1", of=1), site("", of=1))),
        "needs weight at the error",
    ),
    "one site whose weight is null": (certificate(general("x", 0, UNIT), bounds("1"), below(site("1"))), "exceed"),
    "a kink at the middle of an exact integral": (
        certificate(general("abs(x)", -1, BOTH_SIDES, norm=2), exactly("0"), integral("")),
        "is false",
    ),
    "an integral at the first order": (at_first_order("1.78"), "within the upper"),
    "a piece far from the origin": (
        mean_square("1.1", UNIT_SQUARE, between(3**40, 3**40 + 1, "xy")),
        "within the upper",
    ),
}
BROKEN_RULES = {
    "a kind of upper proof": (edited(ENDS, "upper/kind", "a"), "unknown kind"),
    "a kind of bisection": (edited(ENDS, "upper/proofs/0/kind", "a"), "unknown key"),
    "a kind of derivation": (holds("x", EVIDENT | {"kind": "c"}), "unknown kind"),
    "a kind of lower proof": (edited(ENDS, "lower/kind", "a"), "unknown kind"),
    "a kind of integral": (edited(EXACT_MEAN, "upper/kind", "a"), "unknown kind"),
    "a kind of dual function": (edited(EXACT_MEAN, "lower/kind", "a"), "unknown kind"),
    "no kind for the mean square 0": (edited(mean_square("0", SQUARE, f="0"), "upper/kind", None), "unknown kind"),
    "a proof that is no object": (holds("x", []), "must be an object"),
    "an expression that is no string": (well_formed(1), "in a string"),
    "a constant in which x is written": (edited(ENDS, "coefficients/0", "x - x + 1.859"), "not a constant"),
    "knots without smooth": (well_formed(knots=[["1/2"]]), "go together"),
    "an exact value without an upper bound": (edited(EXACT_MEAN, "claim/upper", None), "both bounds"),
    "too many null weights": (edited(ENDS, "lower/sites/0/weight", None), "one weight must be null"),
    "a null weight beside all the corrections": (
        certificate(
            PINNED | {"norm": 2}, bounds("0.1", "1"), integral("0", proofs=[EVIDENT]), dual(0, sites=[site("", of=1)])
        ),
        "one correction or null weight",
    ),
    **{
        f"{value} as corrections and as dependent": (
            edited(EXACT_MEAN, "lower/corrections", value, "lower/dependent", value),
            "no correction",
        )
        for value in ([0], 0)
    },
    "corrections that are no list": (edited(EXACT_MEAN, "lower/corrections", 0), "no correction"),
    "a bisection at a node": (certificate(PINNED, bounds(upper="1"), above("0", COARSE, COARSE)), "serves only"),
    "a bisection of the whole line": (bounded_on(piece()), "must be bounded"),
    "a bisection of a constraint that has no root": (bounded_on(piece("1 + x^2")), "must be bounded"),
    "a rough condition on a union with the whole line": (
        well_formed("x", 1, knots=[["1/2"]], smooth=0, subject=[condition(term("p", 1)) | {"on": [piece(), UNIT]}]),
        "must be bounded",
    ),
    "a kink in an integral over the plane": (mean_square("9", SQUARE, f="abs(x)"), "only polynomials"),
    "a half-plane": (mean_square("9", piece("x")), "unbounded"),
    "a box without a floor": (mean_square("9", piece("1 - x", "1 - y", "1 - z"), variables="xyz"), "unbounded"),
    "a flat box": (mean_square("9", between(0, 0, "xyz"), variables="xyz"), "measure 0"),
}
REJECTED = FALSE_CLAIMS | BROKEN_RULES
ACCEPTED = {
    "a root of 0 in a bisection": holds("x*sqrt(0)*pi() + x*(sqrt(2)^2 - 2)"),
    "a root of 0 in a derivation": holds("x*sqrt(0)", EVIDENT),
    "a zero at an anchor, with a kink inside sign": holds("(x - 1/3)*sign(2 + abs(x - 1/2))", domain=between("1/3", 1)),
    "an integral at the first order": at_first_order("1.9"),
    "triangles with their own weights that share a corner": mean_square(
        "9", piece("x", "y", "1 - x - y"), piece("x - 1", "y", "2 - x - y"), weight=["1", "2"]
    ),
}


@pytest.mark.parametrize("name", REJECTED)
def test_a_certificate_is_rejected_for_its_reason(name):
    document, reason = REJECTED[name]
    with pytest.raises(Rejected, match=reason):
        checked(document)


@pytest.mark.parametrize("name", ACCEPTED)
def test_a_true_claim_at_an_edge_is_accepted(name):
    assert checked(ACCEPTED[name])


def test_a_theorem_of_version_2_states_its_value_and_its_space():
    assert checked(EXACT_MEAN).value == 1
    assert checked(well_formed("x", ("exp(x)",))).problem.degree == -1


def test_a_spline_with_a_knot_in_one_variable_is_not_stated_as_a_polynomial():
    problem = general("0", 1, piece("-1"), variables="xy", knots=[["0"], []], smooth=0)
    assert checked(certificate(problem, bounds(upper="0"), above("0, 0, 0, 1", EVIDENT, EVIDENT))).approximant is None


def test_a_contact_has_its_point_and_its_signed_weight():
    error, node = checked(certificate(PINNED, bounds("1/2"), below(site("1", "1/3"), site("", of=1)))).contacts
    assert error == Contact("error", 0, (written(1),), fmpq(1, 3))
    assert float(node.weight) == pytest.approx(-1 / 3)
    assert checked(VALID_2["a jump that binds"].certificate).contacts[-1].point == (written(0),)


def test_the_stated_signs_make_the_sum_of_f_at_least_zero():
    def signs(problem, lower, proof):
        return [each.sign for each in checked(at_least(problem, lower, proof)).signature]

    turned = atom("-1", -1), atom("0", 1, "2"), atom("1", -1)
    assert signs(PARABOLA, "0.4", signature(*turned)) == [1, -1, 1]
    assert signs(PARABOLA, "0.4", nearby(*turned, padding=map(specimens.site, ("1/2", "1/4")))) == [1, -1, 1]
    assert signs(PARABOLA | {"f": "x"}, "0", signature(*turned)) == [-1, 1, -1]


def test_a_point_with_one_rational_coordinate_is_not_rational():
    field = Field(("x", "y"), ROOT_OF_TWO)
    assert read_point(["_a", "1"], field, None).value(field.read("x + y")) == field.read_number("_a + 1")


def test_a_root_of_a_ball_that_is_not_finite_proves_nothing(monkeypatch):
    monkeypatch.setattr(halving, "values", lambda _: arb.nan())
    with pytest.raises(Rejected, match=UNPROVED):
        checked(holds("sqrt(x)"))


@pytest.mark.parametrize("ball", [TOUCHING, -TOUCHING], ids=["from above", "from below"])
def test_a_ball_that_touches_zero_has_no_sign_and_no_reciprocal(ball):
    assert ball.contains(0) and (ball >= 0 or ball <= 0)
    with pytest.raises(Unclear):
        apply(written("sign(x)"), [ball])
    with pytest.raises(Unclear):
        apply(written("1/x"), [arb(1), ball])
    with pytest.raises(Unclear):
        expansion_of_call(written("x/pi"), [arb_poly([1]), arb_poly([ball])])


def test_a_weight_or_an_excess_that_touches_zero_proves_nothing():
    sites = [SimpleNamespace(requirement=SimpleNamespace(role="error", relation="bounded"))]
    for weight in (TOUCHING, -TOUCHING):
        assert not _prove_the_bound(sites, [[arb(1)]], [weight], fmpq(0), True)
    # Each operation rounds the radius up. This midpoint is the radius that the excess ends with.
    middle = (arb(0) + arb(1) * arb(1, 1) - arb(0)).rad()
    assert not _prove_the_bound(sites, [[arb(middle, 1)]], [arb(1)], fmpq(0), False)


def test_the_range_of_a_model_must_not_touch_zero(monkeypatch):
    document = holds("x + 1", derivation(model("x + 1", ("0", "1"))))
    assert checked(document)
    monkeypatch.setattr(Modeller, "range_of", lambda *_: (fmpq(0), fmpq(2)))
    with pytest.raises(Rejected, match="not positive"):
        checked(document)


def test_a_model_may_lack_a_constant_term_and_keeps_its_negative_powers():
    modeller = Modeller([(fmpq(-1), fmpq(1))], fmpq(1), lambda _: 1)
    one = 2**modeller.bits
    assert modeller.range_of(Model({(1,): one, (-1,): one})) == (-2, 2)
    assert modeller._product(Model({(-1,): one, (2,): one}), Model({(0,): one})).terms == {(-1,): one, (2,): one}


def test_an_even_norm_and_its_root_are_rounded_up():
    def square_of_bound(e):
        return EvenNorm([TaylorModel((), arb(0), arb(2), [[e]])], 2).upper().fmpq() ** 2

    assert square_of_bound(arb(3, 0.125)) >= 2 * fmpq(25, 8) ** 2
    assert square_of_bound(arb(1)) >= 2


def test_a_dual_function_is_sized_by_the_far_end_of_its_ball():
    def with_weight(weight, slack=0):
        return SimpleNamespace(corrections=[0], weights=lambda *_: ([weight], slack))

    # The member may be 5/4, and so may R. The bound is (N - R upper)/(upper + R).
    patch = Patch([{(0,): arb(4)}, {(0,): arb(1, 0.25)}], lambda _: arb(1), 1)
    assert 2 < EvenNorm([patch], 2).lower(with_weight(arb(1)), fmpq(4)).lower() < fmpq(44, 21)
    # S may be 3.
    assert 1.4 < EvenNorm([patch], 2).lower(with_weight(arb(1), arb(2, 1)), fmpq(4)).lower() < fmpq(32, 21)
    # The integral of h e may be 1/2, and the greatest |h| may be 3/2.
    tile = Tile(arb(1), arb(1), [arb(1), arb(1)], arb(0))
    assert 0.3 < NormOne([tile]).lower(with_weight(arb(1, 0.5)), fmpq(1)).lower() < 0.334


def test_the_volume_of_a_patch_is_its_measure():
    assert Patch([], Cuboid([(written(0), written(4))]).moments(as_rational), 1).volume == 4


def test_the_rounding_of_a_tile_does_not_move_its_mean():
    triangle = Triangle(tuple(tuple(map(LINE.constant, x)) for x in [(0, 0), (0, 1), (1, 0)]))
    (tile,) = triangle_tiles(triangle, [{(0, 0): arb(0)}], fmpq(1))
    assert tile.means[0].mid() == 0


@pytest.mark.parametrize("text", ["log(sin(pi))", "sqrt(1 - sqrt(2))"])
def test_a_call_outside_its_range_has_no_value(text):
    with pytest.raises(Undefined):
        value_at(written(text), ())


def test_sign_and_the_power_0_have_plain_values():
    assert value_at(written("sign(-pi)"), ()) == -1
    assert series_at(written("exp(x)^0"), written(0), 1) == [1]


def in_plane():
    return Identities(("x", "y"), lambda _: 1)


@pytest.mark.parametrize(
    "text",
    [
        "sin(exp(x)/2) - 1",
        "sin(sqrt(x)/2) - 1",
        "sqrt(x/y)^2",
        "sqrt(2 + 0*exp(x)) - 1",
        "sqrt(1 + exp(-2000)) - 1",
        "exp(x/y) - exp(x)",
        "exp(x) - exp(x/y)",
        "exp(x/y) - exp(x/x)",
        "exp(x/x) - exp(x/y)",
    ],
)
def test_a_near_miss_does_not_vanish(text):
    assert not in_plane().vanishes(IN_PLANE(text))


def test_a_height_has_each_of_its_terms():
    proofs = in_plane()
    y, _ = proofs.quotient(IN_PLANE("sqrt(2)"))
    own = 1 + 3 + 2 + 2  # log 2, and the bits of -2, 1 and 1, which make up the root's equation
    assert proofs._height(y) == 1 + 1 + own
    assert proofs._height(y**3 / 3 - y / 5) == (5 + 3).bit_length() + (15).bit_length() + 3 * own


def test_a_ball_must_be_small_on_both_sides_to_show_a_zero(monkeypatch):
    balls = iter([-TOUCHING, arb(-1)])
    monkeypatch.setattr(identities, "enclose", lambda *_: next(balls))
    assert not in_plane().vanishes(IN_PLANE("sqrt(2) - 3"))


def test_a_wrong_product_of_three_terms_is_caught():
    class Faulty(fmpq_poly):
        def __mul__(self, other):
            return fmpq_poly(self.coeffs()) * other + 1

    assert products.exact_product(Faulty([1, 1, 1]), fmpq_poly([1, -1, 1])) == fmpq_poly([1, 0, 1, 0, 1])


def test_a_run_in_a_part_of_a_factor_is_noticed():
    assert products.may_have_run(arb_poly([1, 1, 1, *[2**40 - 1] * 3]))


def test_long_division_finishes_any_proposed_quotient(monkeypatch):
    monkeypatch.setattr(products, "exact_product", lambda *_: 0)
    assert products.remainder(fmpq_poly([1, 1, 1, 1, 1]), fmpq_poly([-1, 2])) == fmpq(31, 16)


@pytest.mark.parametrize("shift", [1, 2])
def test_a_short_shift_onto_the_fault_hides_no_factor(shift):
    """FLINT's trial division fails on the product of these two."""
    u = fmpq_poly([(-1) ** k * (2**286 - 1 - k * k) for k in range(17)])
    v = fmpq_poly([(-1) ** k * (2**286 - 1 - 7 * k - k**3) for k in range(17)])
    assert len(products.irreducible_factors(products.exact_product(u, v)(fmpq_poly([-shift, 1])))) == 2


def conditions(*terms, space=1, on=None):
    """Return the requirements of one condition on broken lines with a knot at 1/2."""
    problem = stated("x", space, UNIT, knots=[["1/2"]], smooth=0, subject=[condition(*terms, on=on)])
    return [each for each in requirements(problem) if each.role == "condition"]


def test_only_a_moving_term_of_p_makes_a_condition_rough():
    half = between(0, "1/2")
    assert len(conditions(term("p", 1), on=half)) == 1
    assert len(conditions(term(), term("f", 1), on=half)) == 2
    assert len(conditions(term(), term("p", 1, at="0"), on=half)) == 2


def test_a_rough_condition_may_be_on_a_point_that_is_no_knot():
    assert all(len(conditions(term("p", 1), on=between(x, x))) == 1 for x in (0, 1))


def test_p_without_members_is_zero():
    assert [each.offset for each in conditions(term(), space=-1)] == [0, 0]


def test_a_problem_is_classical_only_with_none_of_the_keys_of_version_2():
    assert stated("x", 1, UNIT).is_classical
    for more in ({"weight": "x"}, {"knots": [["0"]], "smooth": 0}, {"subject": [condition(term())]}):
        assert not stated("x", 1, UNIT, **more).is_classical


def test_an_empty_set_has_no_name():
    assert domain_name(stated("x", 1, piece("1 + x", "1 - x", "-1"))) is None


@pytest.mark.parametrize("text", ["0*exp(x)", "exp(x)^0", "(exp(x)^2)^3", "exp(x)*(-sin(x))"])
def test_an_expression_is_written_as_it_is_read(text):
    assert expression_text(written(text)) == text


def test_a_decimal_keeps_its_sign_and_its_places():
    assert [full_decimal(fmpq(*x)) for x in [(-1, 20), (0, 1), (12345, 2)]] == ["-0.05", "0", "6172.5"]


def test_an_approximant_that_is_no_polynomial_is_certified_by_its_coefficients():
    theorem = checked(VALID_2["no error"].certificate)
    assert identity.certifies_expression(theorem, written("exp(x)"))
    assert not identity.certifies_polynomial(theorem, ring(("x", "_a")).constant(0), None)


def test_a_typed_polynomial_keeps_its_variables_and_its_numbers():
    x, y, _ = ring(("x", "y", "_a")).gens()
    assert identity.as_expression(x * y, None) == IN_PLANE("x*y")
    assert identity.same_number(fmpq_poly([2]), None, fmpq_poly([0, 0, 1]), ROOT_OF_TWO)


def test_p_must_be_proved_defined_in_a_space_of_monomials_too():
    assert identity.definedness_problem(stated("x", 1, UNIT), written("log(x)")).f == written("1 + 0*log(x)")


def test_the_terms_of_an_expression_in_the_plane():
    def terms(text):
        return list(membership.nonzero_terms(IN_PLANE(text), [IN_PLANE("x + 1")]))

    assert terms("pi()*x*y") == [((1, 1), ())]
    assert terms("abs(x)") == [((0, 0), ("abs(x)",))]
    assert terms("abs(exp(x) - exp(x))") == [((0, 0), ("abs(exp(x) - exp(x))",))]


def test_no_points_show_no_function_to_be_outside_the_space():
    assert not membership.Membership(stated("x", 0, UNIT), written("sin(x)^2 + cos(x)^2")).is_outside([])


def test_a_witness_must_meet_the_equations_of_its_piece():
    (own,) = stated("x", 0, piece(equations=["x^2 - 1"])).domain
    assert [refutation.contains(own, [written(x)]) for x in (0, 1, 2)] == [False, True, False]


def test_nothing_is_refuted_without_an_upper_bound_and_a_larger_lower_one():
    theorem, p = Theorem(stated("x", 0, UNIT), fmpq(0), fmpq(9)), written("5")
    own, unbounded = Theorem(refutation.error_problem(theorem.problem, p), fmpq(4), None), replace(theorem, upper=None)
    assert refutation.excess(unbounded, p, [written(0)]) is None
    assert refutation.gap(unbounded, p, own) is None
    assert refutation.gap(theorem, p, replace(own, lower=None)) is None
    assert refutation.gap(theorem, p, own) is None
