"""Checks, rounding terms and words of the script, each pinned by a case that depends on it alone."""

import io
import itertools
import math
import signal
import sys
from fractions import Fraction
from types import SimpleNamespace

import pytest
from cases import specimens
from cases.specimens import INTERVAL, VALID, atom, bounds, exactly, nearby, piece, problem, root, roots, signature
from cases.specimens import site as padding
from cases.specimens_2 import (
    EVIDENT,
    SQUARE,
    UNIT,
    VALID_2,
    above,
    below,
    between,
    certificate,
    condition,
    derivation,
    dual,
    general,
    integral,
    model,
    site,
    term,
)
from forged import at_least, edited
from referee.checkers import by_package, by_script, encoded, verify
from referee.test_near_misses import (
    COARSE,
    CONVEX,
    CUBE,
    exact_mean_square,
    holds,
    in_plane,
    mean_square,
    rough,
    well_formed,
)

Ball, Real = verify.Ball, verify.Real
TINY = "(sqrt(2) - sqrt(2 + 1/10^60))"  # It is negative, and its ball holds 0 at the first precisions.


def accepted(document):
    """Both checkers accept the certificate. Return the script's theorem, in lines."""
    script, package = (checker(encoded(document)) for checker in (by_script, by_package))
    assert script.valid and package.valid, (script.text, package.text)
    return script.text.splitlines()


def rejected(document, reason):
    """Both checkers reject the certificate, the script for this reason."""
    verdict = by_script(encoded(document))
    assert not verdict.valid and reason in verdict.text, verdict.text
    assert not by_package(encoded(document)).valid


def polynomial(text):
    return verify.read_polynomial(text, ("_a", "_t"))


def read(text):
    return verify.Parser(text, {name: verify.node("variable", value=name) for name in "xy"}).expression


def half(anchor, h):
    return verify.Place({"x": verify.Expression.of(anchor)}, Real(h), 3)


def encloses(ball, value):
    return ball.fraction(-1) <= value <= ball.fraction(1)


# -------- Version 1
def test_a_bound_needs_its_proof():
    rejected(edited("exact", "upper", None, "approximant", None), "an upper bound or its proof is missing")
    rejected(edited("exact", "lower", None), "a lower bound or its proof is missing")


def test_a_later_version_is_not_read_as_version_2():
    rejected(well_formed() | {"version": 4}, "a later version")


def test_an_exact_value_is_not_below_its_lower_end():
    proofs = above("", COARSE), below(site("1", "1"))
    rejected(certificate(general("x", -1, UNIT), exactly("1", "3/2", "2"), *proofs), "not between the bounds")


def test_a_field_is_irreducible_and_names_one_root():
    rejected(edited("exact", "field", root("_a^2 - 4", "1", "3")), "reducible")
    rejected(edited("exact", "field", root("_a^3 - 3*_a + 1", "-2", "2")), "exactly one root")


def test_each_variable_has_a_name_of_its_own():
    for names, reason in [(["x", "x"], "variables repeat"), (["x", "y)\nThen 9 <= E"], "misnamed")]:
        rejected(at_least(problem("1", -1, piece(), variables=names), "1", signature(atom(["0", "0"], 1))), reason)


def test_a_map_uses_each_variable():
    rejected(edited("average", "symmetries", [{"map": ["x", "x"], "sign": 1}]), "each variable once")


def test_a_set_has_a_piece():
    rejected(specimens.certificate(problem("1", -1), bounds(upper="0"), "0", specimens.squares()), "no piece")
    rejected(certificate(general("1", -1), bounds(upper="0"), above("")), "no piece")


def test_the_least_polynomial_has_directions_of_the_top_degree():
    atoms = signature(atom(["1", "0"], 1), atom(["0", "0"], -1, "2"), atom(["-1", "0"], 1))
    rejected(at_least(problem("x^2", 1, specimens.SQUARE, variables="xy", least=True), "1/2", atoms), "annihilate")


def test_a_weight_of_0_gives_no_mass():
    rejected(at_least(problem("x", -1, INTERVAL), "9", signature(atom("1", 1, "0"))), "not positive")


def family(f, q, *intervals):
    return at_least(problem(f, -1, piece("9 - x^2")), "1", signature(atom("_t", 1, roots=roots(q, *intervals))))


def test_a_family_lists_each_of_its_roots_once():
    rejected(family("1", "_t^3 + _t^2 - 2*_t", ("-1", "1/2"), ("1/2", "2")), "one interval for each root")
    rejected(family("1", "_t^3 - _t", ("-2", "-1/2"), ("1/2", "2"), ("1/2", "2")), "overlap")


def test_the_sum_over_a_family_takes_the_value_at_each_root():
    rejected(family("x", "_t^2 - 1", ("-2", "0"), ("0", "2")), "too high")


def test_a_direction_that_depends_on_the_others_is_not_kept():
    line = problem("x^2", 1, piece("1 - x^2", equations=["y - 3*x"]), variables="xy")
    atoms = atom(["2/3", "2"], 1), atom(["0", "0"], -1, "2"), atom(["-2/3", "-2"], 1)
    accepted(at_least(line, "1/5", nearby(*atoms, padding=[padding(["1/2", "3/2"]), padding(["1/3", "1"])])))


@pytest.mark.parametrize(
    ("weight", "total", "valid"),
    [((-2, 0), (4, 0), True), ((-2, 1), (4, 0), False), ((-2, 0), (4, 1), False), ((-1, 0), (2, 0), False)],
)
def test_a_nearby_bound_takes_the_greatest_mass_and_the_least_sum(weight, total, valid, monkeypatch):
    def eliminate(rows):
        """Leave these balls, in halves, as the padding's weight and as L(f)."""
        bits = rows[0][0].bits
        rows[:] = [[Ball(middle << bits - 1, radius << bits - 1, bits)] for middle, radius in (weight, total)]
        return True

    monkeypatch.setattr(verify, "eliminate", eliminate)
    proof = nearby(atom("1", 1), padding=[padding("-1")])
    assert by_script(encoded(at_least(problem("x", 0, INTERVAL), "0.9", proof))).valid == valid


def test_the_row_of_f_is_never_a_pivot():
    zero, one = Ball(0, 0, 8), Ball(256, 0, 8)
    assert not verify.eliminate([[zero, one], [one, one]])


@pytest.mark.parametrize(("low", "high"), [("-10/7", "-7/5"), ("-8", "0")])
def test_the_interval_of_a_root_only_shrinks_and_keeps_the_root(low, high):
    for bits in (2, 8, 128):
        (found := verify.Root(polynomial("_a^2 - 2"), Fraction(low), Fraction(high))).balls(bits)
        assert Fraction(low) <= found.low < found.high <= Fraction(high)
        assert found.low**2 > 2 > min(found.high, 0) ** 2


def test_factors_are_lifted_past_twice_the_bound_of_mignotte(monkeypatch):
    moduli = []
    monkeypatch.setattr(verify, "lift", lambda f, g, prime, modulus: moduli.append(modulus) or g)
    verify.irreducible(polynomial("_a^16 + 1"))
    assert min(moduli) > 2**17 * 2


# -------- Expressions and series
def test_an_expression_is_read_to_its_end():
    rejected(well_formed("x 2"), "in place of")
    rejected(well_formed("!x)"), "not a name")


def test_the_ends_of_a_rootof_are_rationals_at_which_the_sign_changes():
    for ends in ("pi()^2, 3", "sqrt(9), 3", "pi()^2, pi()^3", "9^(1/2), 9^(5/2)"):
        rejected(well_formed(f"rootof({ends}, -9/4)"), "not rationals")
    rejected(well_formed("rootof(1, 2, -1)"), "does not change sign")


def test_the_degree_of_an_expression_is_never_too_low():
    assert [read(text).degree for text in ("x*(x + 1)*x^2", "x*exp(x)")] == [4, math.inf]


def test_a_derivative_is_undefined_where_its_function_is():
    with pytest.raises(verify.Rejected):
        verify.value_at(verify.derivative(read("log(x)"), [read("x")], [1]), {"x": read("-1")})


def test_a_shift_keeps_the_radius_of_each_coefficient():
    assert encloses(verify.shifted([Real(0), Real(4, 3)], Real(0, 1))[0], 7)
    assert encloses(verify.shifted([Real(1), Real(0, 1, 10)], Real(1))[0], 1025)


def test_a_series_that_ends_early_goes_on_with_zeros():
    assert half(0, 1).sign(read("x"), 2) == 0
    assert verify.sign_at(read("0/x"), {"x": verify.NOUGHT}) == 0


def test_a_later_term_whose_ball_holds_0_is_not_0():
    with pytest.raises(verify.Imprecise):
        half(0, 1).sign(read(f"{TINY}*x"), 1)


def test_a_side_that_is_undecided_is_not_given():
    with pytest.raises(verify.TooWide):
        half(0, 1).side(read(f"{TINY} + x"))


@pytest.mark.parametrize(
    ("text", "anchor", "h"), [("log(abs(x))", 1, -2), ("sign(abs(x))", 1, -2), ("sqrt(x)", 1, -2), ("sqrt(x)", 0, -1)]
)
def test_a_half_that_leaves_the_domain_of_a_function_has_no_ball(text, anchor, h):
    with pytest.raises(verify.TooWide):
        half(anchor, h).series(read(text), 1, verify.HALF)


def test_a_goal_whose_balls_all_hold_0_is_not_0():
    rejected(holds(f"{TINY}*x*(1 - x)"), "negative")


@pytest.mark.parametrize("goal", ["-sin(x)^4", "log(1 - sqrt(x)/2)"])
def test_a_goal_that_falls_from_0_at_the_anchor_does_not_hold(goal):
    assert not half(0, 1).holds(read(goal))


# -------- Exact zeros
def test_a_part_of_a_split_gives_a_new_variable_a_new_symbol():
    (facts := verify.Facts()).add(read("x"))
    assert not verify.Facts(facts).evident(read("y"))


def test_a_power_never_overflows_into_the_next_symbol():
    with pytest.raises(verify.Rejected, match="limit"):
        verify.Facts().vanishes(read("(((x^512)^512)^256)^256 - y"))


def test_quotients_are_identical_only_if_their_cross_products_are():
    x, _ = (facts := verify.Facts()).quotient(read("x"))
    for a, b, c, d in itertools.product((verify.ONE, x), repeat=4):
        assert facts.symbols.identical((a, b), (c, d)) == (a * d == b * c)


def test_the_equation_of_a_root_clears_the_denominator_of_its_argument():
    assert verify.vanishes(read("sqrt(1/(1 + pi()))^2*(1 + pi()) - 1"))


def test_the_root_of_a_transcendental_number_is_not_algebraic():
    assert not verify.vanishes(read("sqrt(1 + exp(-1000)) - 1"))


def test_the_size_of_a_polynomial_bounds_its_conjugates():
    (symbols := verify.Symbols()).sizes = {0: 5, 1: 5}
    assert 2 ** symbols.size(polynomial("7*_a^3 + 7*_a^2*_t + 7*_t^3")) > 3 * 7 * (2**5) ** 3


def test_the_size_of_a_root_is_the_bound_of_fujiwara():
    # It is twice the greatest |c_k|^(1/(n - k)), rounded up. Here that is c_2 itself, which has the size 11.
    (facts := verify.Facts()).quotient(read("rootof(999, 1001, 1, 1, -1000)"))
    assert facts.symbols.sizes == {0: 1 + 1 + 11}


def test_the_degree_in_the_bound_of_liouville_counts_each_root_inside_another(monkeypatch):
    p, _ = (facts := verify.Facts()).quotient(read("sqrt(1 + sqrt(2)) - 1"))
    least = (1 - 2 * 2) * facts.symbols.size(p)
    monkeypatch.setattr(verify, "ball", lambda _: Real(0, 1, least - 1))
    assert facts.symbols.is_algebraic_zero(p)
    monkeypatch.setattr(verify, "ball", lambda _: Real(0, 1, least))
    with pytest.raises(verify.Rejected):
        facts.symbols.is_algebraic_zero(p)


# -------- Sets, models and the problem
def test_an_irrational_coefficient_of_a_constraint_is_not_read_as_a_rational():
    rejected(holds("2 - x", domain=piece("pi()^2 - x^2")), "neither linear nor rational")


@pytest.mark.parametrize("g", ["x^2 - x - 1", "2*x^2 - 3*x - 3", "x^2 - 100"])
def test_no_root_lies_past_the_bound_of_cauchy(g):
    assert len(verify.real_roots(read(g))) == 2


def test_the_intervals_of_a_set_are_the_union_of_its_pieces():
    pieces = [[read(f"x - {a}"), read(f"{b} - x")] for a, b in [(0, 1), (2, 4), (3, 5)]]
    assert [(a.value, b.value) for a, b in verify.intervals_of(pieces, "x")] == [(0, 1), (2, 5)]


def test_a_model_whose_range_touches_0_is_not_positive(monkeypatch):
    monkeypatch.setattr(verify.Models, "build", lambda *_: verify.Model({0: 1}, 1))
    assert "not positive" in by_script(encoded(holds("x", derivation(model("x", ("0", "1")))))).text


def test_a_model_with_no_constant_term_is_centred_at_0(monkeypatch):
    models, functions = verify.Models({"x": (Fraction(-1), Fraction(1))}, verify.Facts(), 1), []
    monkeypatch.setattr(models, "interpolate", lambda h: functions.append(h) or [0])
    models.compose(lambda t: t, verify.Model({1: 5}))
    assert verify.sign_at(functions[0], {"t": verify.NOUGHT}) == 0


def test_an_irrational_coefficient_is_part_of_p():
    rejected(certificate(general("0", 0, UNIT), bounds(upper="1"), above("pi()", COARSE)), "negative")


def test_the_constraints_of_each_piece_are_polynomials():
    rejected(well_formed("x", 0, UNIT, piece("log(x)")), "not a polynomial")


def test_a_problem_with_no_single_meaning_is_rejected():
    rejected(well_formed(["x"], nodes=["0"]), "f is a list")
    rejected(well_formed(knots=[["1/2"]], smooth=-1), "is of a later version")
    rejected(well_formed(subject=[condition(term("q"))]), "neither p nor f")
    rejected(well_formed(subject=[condition(term(), relation="<=")]), "relation is unknown")


def test_a_hessian_has_no_terms_and_no_rest():
    for more in ({"terms": [term("p", 0, 0)]}, {"rest": "x + 1"}, {"rest": "pi()"}):
        rejected(in_plane(CONVEX | more), "terms or a rest")


def test_one_rough_term_makes_a_condition_rough():
    rejected(rough(term("p", 0), term("p", 4)), "too rough")


def test_a_rough_condition_starts_where_its_set_does():
    convex = condition(term("p", 2), on=between(2, 3))
    splines = general("x", 1, between(0, 4), knots=[["7/2"]], smooth=0, subject=[convex])
    rejected(certificate(splines, bounds("1"), below(site("1", of=2))), "outside its piece")


# -------- The lower proof by sites
def test_no_null_weight_is_left_over():
    rejected(certificate(general("x", 0, UNIT), bounds("0.1"), below(site("1", "1"), site("0"), site("1/2"))), "null")


def test_the_weights_of_a_basis_are_not_those_of_the_powers():
    sites = below(site("1", "1"), site("0"), site("1/2"))
    rejected(certificate(general("x^3", ("1", "x^2"), UNIT), bounds("0.1"), sites), "too high")


def test_a_weight_at_an_inequality_whose_ball_holds_0_proves_nothing(monkeypatch):
    monkeypatch.setattr(verify, "solve", lambda rows: [Real(1, 2)] * len(rows))
    assert "not decided" in by_script(VALID_2["from above"].data).text


def test_an_exact_value_needs_a_positive_mass():
    pinned, proofs = general("x", 0, UNIT, nodes=["0"]), above("0", COARSE, EVIDENT)
    rejected(certificate(pinned, exactly("5"), proofs, below(site("", of=1))), "no mass")
    rejected(certificate(general("x", -1, UNIT), exactly("5"), above("", COARSE), below(site("0", "0"))), "is 0")


# -------- The other norms
def test_the_norm_is_1_or_even():
    for norm in (0, 3):
        rejected(certificate(general("1", -1, UNIT, norm=norm), bounds(upper="2"), integral("")), "the norm is not")


def test_an_exact_value_needs_an_even_norm():
    rejected(certificate(general("x", -1, between(0, 3), norm=1), exactly("9"), integral(""), dual()), "even")


def test_an_exact_integral_takes_only_polynomials():
    rejected(exact_mean_square("exp(x)", UNIT, "1"), "only polynomials")


def test_a_kink_at_the_middle_of_an_exact_integral_has_no_sign():
    rejected(exact_mean_square("1 + abs(x)", between(-2, 2), "2"), "negative")


def test_an_irrational_denominator_divides_a_polynomial():
    accepted(mean_square(0.367, 0.368, SQUARE, f="x/pi()"))


def test_boxes_that_overlap_do_not_count_twice():
    rejected(mean_square(1.4, 1.5, piece(*CUBE), piece(*CUBE), variables="xyz"), "no shape")


def test_a_wall_through_two_corners_becomes_an_edge():
    accepted(mean_square(0.99, 1.01, piece(*SQUARE["inequalities"], "x - y", "x + y")))


def test_the_square_that_is_clipped_holds_a_piece_in_any_quadrant():
    for a, b in itertools.product((-10, 9), repeat=2):
        accepted(mean_square(0.99, 1.01, piece(f"x - ({a})", f"{a + 1} - x", f"y - ({b})", f"{b + 1} - y")))


def test_a_product_of_taylor_models_is_centred_at_that_of_the_middles():
    ((product,),) = verify.products_on_halves([(Real(1), [[Real(4, 1)]])], 0)
    assert encloses(product, 9) and encloses(product, 25) and round(product.fraction()) == 16


def test_the_mean_size_on_a_half_counts_the_negative_part_twice():
    # The mean of 12 t^10 - 1 is 1/11, and that of its size is above 3/2.
    _, bound, _, _ = verify.interval_tile(Real(1), [[Real(-1), *[Real(0)] * 9, Real(12)]])
    assert bound.fraction(1) > Fraction(3, 2)


def test_the_mean_size_on_a_triangle_is_rounded_up():
    corners = [[Real(x), Real(y)] for x, y in [(0, 0), (0, 1), (1, 0)]]
    ((_, bound, _, _),) = verify.triangle_tiles(corners, [{(1, 0): Real(0)}], Fraction(1))
    assert bound.fraction(1) >= Fraction(1, 2**Real.bits)


def test_a_dependent_member_is_neither_above_nor_below_its_combination():
    proofs = integral("1/3, 0"), dual(0, dependent={1: {0: "1"}})
    for member in ("1 + x^2", "1 - x^2"):
        rejected(certificate(general("x^2", ("1", member), UNIT, norm=2), bounds("0.2", "0.3"), *proofs), "negative")


def test_no_correction_is_left_over():
    rejected(edited(VALID_2["the mean"].certificate, "lower/corrections", [0, 0]), "not one correction")


def test_a_given_weight_of_a_dual_function_multiplies_its_row():
    pinned = general("0", 0, between(0, 4), subject=[condition(term(at="0", factor="2"), rest="-2", relation="=")])
    proofs = integral("1", proofs=[EVIDENT]), dual(0, sites=[site("", "2", of=1)])
    accepted(certificate(pinned | {"norm": 2}, bounds("1.99", "2.01"), *proofs))


def test_a_correction_in_the_plane_grows_with_the_volume():
    # N is 21.33 and R is 0.16, so the bound is 4.31.
    plane = general("x", 0, between(-2, 2, "xy"), variables="xy", norm=2)
    accepted(certificate(plane, bounds("4.3", "4.62"), integral("0.01"), dual(0)))
    rejected(certificate(plane, bounds("4.32", "4.62"), integral("0.01"), dual(0)), "too high")


def on_one_half(size, upper, lower, *corrections):
    """Stand in for the bounds, the integrand and the dual function in one variable. Corrections have the weight 1."""
    integrand = SimpleNamespace(variables=["x"], bits=64, halves=lambda *_: [(size, [])])
    dual = SimpleNamespace(corrections=corrections, weights=lambda *_: ([Real(1)] * len(corrections), Real(0)))
    return Fraction(lower), Fraction(upper), integrand, dual


def test_an_even_norm_takes_the_greatest_volume_and_the_least_integral(monkeypatch):
    # With the volume 16, R is 4 and the bound is (80 - 40)/(10 + 4).
    monkeypatch.setattr(verify, "products_on_halves", lambda *_: [[Real(90, 10), Real(0)], [Real(0), Real(1)]])
    verify.check_even_bounds(2, *on_one_half(Real(10, 6), 10, "2.8", 1))
    with pytest.raises(verify.Rejected, match="too high"):
        verify.check_even_bounds(2, *on_one_half(Real(10, 6), 10, "2.9", 1))


def test_the_norm_1_takes_the_greatest_dual_function_and_the_least_integral(monkeypatch):
    # The dual function lies between 3/4 and 5/4, so the bound is 3/5.
    monkeypatch.setattr(verify, "interval_tile", lambda size, _: (size, Real(1), [Real(1)], Real(4, 1, -2)))
    verify.check_mean_bounds(*on_one_half(Real(1), 2, "0.59"))
    with pytest.raises(verify.Rejected, match="too high"):
        verify.check_mean_bounds(*on_one_half(Real(1), 2, "0.61"))


# -------- The words and the command
def test_the_words_name_the_norm_the_degree_and_the_function_of_a_term():
    assert "the L1 norm of f - p" in "".join(accepted(VALID_2["the mean"].certificate))
    assert "  that are polynomials of degree at most 1" in accepted(VALID_2["the least polynomial"].certificate)
    assert "with (1)*p + (-1)*f + (0) >= 0" in "".join(accepted(VALID_2["from above"].certificate))


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run the script in this process and in an empty folder. It has no limit, timer, handler, input or output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.setattr(signal, "setitimer", lambda *_: None, raising=False)
    monkeypatch.setattr(sys, "set_int_max_str_digits", lambda _: None)
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO()))
    monkeypatch.setattr("standalone.command.print", lambda *_, **__: None, raising=False)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["verify.py", *words])
        return verify.main()

    return run


def test_the_status_is_0_only_if_each_named_file_is_valid(command, tmp_path):
    for name in ("+first.json", "second.json"):  # One sorts before "-", and one after it.
        (tmp_path / name).write_bytes(VALID["exact"].data)
    (tmp_path / "false.json").write_bytes(encoded(edited("lower bound alone", "claim/lower", "0.6")))
    assert command("+first.json", "second.json") == 0
    assert command("+first.json", "false.json", "second.json") == 1


def test_a_folder_with_no_certificate_is_an_error(command):
    with pytest.raises(SystemExit, match="2"):
        command(".")
