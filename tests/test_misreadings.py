"""What is typed is solved as it is meant, or is refused in words that are true."""

import warnings
from fractions import Fraction

import mpmath
import pytest
import sympy
from sympy.abc import x, y

import certify
from certify.reading import read_keys

KINK = "-x on x<=0; x on x>=0"
LINE = {"domain": "[-1,1]", "degree": 1}


def error_of(**keys):
    result = certify.solve(**keys)
    assert result.shortfall is None
    return pytest.approx(float(result.upper), rel=1e-9, abs=0)


def refusal(call=certify.solve, **keys):
    with pytest.raises(certify.InputError) as caught:
        call(**keys)
    return str(caught.value)


@pytest.mark.parametrize(
    ("f", "domain", "more", "error"),
    [
        ("x on [0,1]; 5 on [2,3]", "[0,1]", {"interpolate": 2}, 1),
        ("x on [0,1]; 5 on [2,3]", "[0,1]", {"subject": "p(2)=f(2)"}, 1),
        ("x on [0,1]; 5 on [2,3]", "[0,1]", {"subject": "p>=f on [2,3]"}, 1),
        ("x on [0,1]; 5 on [2,3]", "[0,1]", {"subject": "p'(3)=f'(3)"}, 1 / 2),
        (KINK, "[0,1]", {"subject": "p'<=f'"}, 0),
        (KINK, "[0,1]", {"subject": "p'(0)=f'(0)"}, 0),
        (KINK, "[-1,1]", {"subject": "p'<=f' on [0,1]"}, 1 / 2),
        (KINK, "[-1,1]", {"subject": "p'<=f'"}, 1),
        (KINK, "[1,2]", {"subject": "p>=f^2"}, 2),
        (KINK, "[0,1]^2", {"subject": "diff(p,x)<=diff(f,x)", "vars": "x,y"}, 0),
        ("x on x^2+y^2<=1; -9x on x^2+y^2>=1, x=0", "disc", {"subject": "diff(p,x)<=diff(f,x)"}, 0),
        ("x on x^2>=2; -x on x^2<=2", "[sqrt(2),3]", {"subject": "p'<=f'"}, 2**0.5),
        (sympy.Piecewise((5, x < 0), (x, True)), "[0,1]", {"interpolate": 0}, 0),
    ],
)
def test_every_piece_defines_f_and_a_thin_one_gives_no_derivative(f, domain, more, error):
    assert error_of(f=f, domain=domain, degree=1, **more) == error


@pytest.mark.parametrize(
    ("f", "domain", "more", "words"),
    [
        ("x on [0,1]", None, {"interpolate": 2}, "f has no value"),
        ("x on [0,1]", None, {"subject": "p>=f on [0,2]"}, "f has no value at the point (3/2)"),
        ("x on [0,1]; 5 on {2}", None, {"subject": "p'<=f'"}, "f has no derivative at the point (2)"),
        (KINK, "[-1,1]", {"subject": "p'(0)=f'(0)"}, "two values"),
        (KINK, "[1,2]", {"subject": "p>=f^2 on [-1,0]"}, "must be linear"),
        (KINK, "[1,2]", {"subject": "p(0)>=diff(f^2,x)(-1)"}, "must be linear"),
        ("1 on x^2<=1; x+y on x^2>=1", "[-1,2]x[0,1]", {"subject": "diff(p,x)<=diff(f,x)"}, "in an edge"),
        ("x^3 on x^2+y^2<=9", "x^2+y^2<=100", {}, "do not cover"),
        ("1 on x^2+y^2<=1/4; 0 on x^2+y^2>=1/4+10^-60", "square", {}, "do not cover"),
        ("1 on x^2+y^2+z^2>=10^-40", "cube", {}, "do not cover"),
        ("y on [0,pi/2]x[0,1]; x on [1.5707963268,pi]x[0,1]", "[0,pi]x[0,1]", {}, "do not cover"),
        ("y on x<=0; x on x>=10^-9", "x^2+y^2=3", {}, "seems to be a gap"),
        ("x*y", "disc", {"weight": "1 on x<=0; 2 on x>=y^2/1000"}, "weight: its sets do not cover"),
    ],
)
def test_what_f_does_not_define_is_refused(f, domain, more, words):
    assert words in refusal(f=f, domain=domain, degree=1, **more)


@pytest.mark.parametrize(
    ("f", "domain"),
    [
        ("1 on x^2+y^2<=1/4; 0 on x^2+y^2>=1/4", "square"),
        ("y on [-1,0]x[-1,1]; x on [0,1]x[-1,1]", "disc"),
        ("y on [-1,0]x[-1,1]; x on [0,1]x[-1,1]", "circle"),
        ("y on [0,pi/2]x[0,1]; x on [pi/2,pi]x[0,1]", "[0,pi]x[0,1]"),
        ("y on x<=0, x^2+y^2<=2; x on x>=0, y<=sqrt(2)/2*x+1", "[-1,1]^2"),
        ("y on x<=1/sqrt(3); x on x>=sqrt(3)/3", "disc"),
        ("y on x<=root(t^3-2,1.26); x on x^3>=2", "[0,2]^2"),
    ],
)
def test_sets_that_just_cover_are_read(f, domain):
    assert len(read_keys({"f": f, "domain": domain, "degree": 1}).problem.domain) == 2


def test_a_strict_case_that_only_touches_the_domain_does_not_count():
    f = sympy.Piecewise((x, x**2 + y**2 <= 2), (5, True))
    assert error_of(f=f, domain="square", degree=1) == 0


@pytest.mark.parametrize("cancelling", ["log(x-5)-log(x-5)", "1/(x-1/3)-1/(x-1/3)", "0*sqrt(x-1/2)", "0*sign(x-1/2)"])
@pytest.mark.parametrize(
    ("key", "best", "problem"),
    [
        ("approximant", "x-1/8", {"f": "x^2", "domain": "[0,1]", "basis": "1,x"}),
        ("P", "x^2-x+1/8", {"f": "x^2", "domain": "[0,1]"}),
        ("approximant", "x/2+y/2-1/4", {"f": "x*y", "domain": "[0,1]^2"}),
    ],
)
def test_an_undefined_approximant_is_refused(key, best, problem, cancelling):
    assert refusal(certify.check, **problem, **{key: f"{best}+{cancelling}"}).startswith("the approximant is undefined")


@pytest.mark.parametrize("more", [{"subject": "p(-1)=-1"}, {"interpolate": -1}, {"subject": "p<=5 on [-2,0]"}])
def test_an_approximant_must_be_defined_where_a_condition_takes_it(more):
    problem = {"f": "x", "domain": "[1,2]", "degree": 1, **more}
    assert "undefined" in refusal(certify.check, approximant="x+log(x)-log(x)", **problem)
    assert certify.check(approximant="x+log(x+9)-log(x+9)", **problem)


def test_parts_that_cancel_do_no_harm_where_they_are_defined():
    assert certify.check(f="x^2", domain="[0,1]", basis="1,x", approximant="x-1/8+log(x+5)-log(x+5)")


@pytest.mark.parametrize("degree", ["6/6", "[4/2]", "x: 2/1", r"\frac{6}{6}"])
def test_a_rational_type_is_no_degree(degree):
    assert "rational" in refusal(f="exp(x)", domain="[0,1]", degree=degree)


def test_a_product_after_a_divisor_is_refused_with_both_readings():
    assert "'1/((1+x)*(2+x))' or '1/(1+x)*(2+x)'" in refusal(f="1/(1+x)(2+x)", **LINE)
    assert all("ambiguous" in refusal(f=f, **LINE) for f in ("x/(3+x)exp(x)", "1/(2+x)^2(3+x)", "1/(2)(3)", "1/(2+x)x"))
    assert read_keys({"f": "1/(2pi)exp(x)", **LINE}) == read_keys({"f": "1/(2pi)*exp(x)", **LINE})


def test_an_order_in_brackets_is_a_derivative():
    typed, plain = "p^{(1)}(1)=0, (p-f)^{(2)}>=f^{(3)}(0)", "p'(1)=0, p''-f''>=f'''(0)"
    assert read_keys({"f": "x^4", "subject": typed, **LINE}) == read_keys({"f": "x^4", "subject": plain, **LINE})


@pytest.mark.parametrize(
    "subject", ["p^(1)(1)=0", "p(0)=f^(2)(0)", "p(0)=f^2(1)", "(p-f)(1)=0", "|p-f|(1)<=1", "(p-f)(x)>=0", "p{(1)}=0"]
)
def test_a_value_or_a_derivative_is_not_taken_for_a_product_or_a_power(subject):
    assert "ambiguous" in refusal(f="x^2+1", subject=subject, **LINE)


@pytest.mark.parametrize(
    ("keys", "error"),
    [({"k": 2, "domain": "[-1,1]", "subject": "p(I)=1"}, 1), ({"f": "z^3", "domain": "|z|<=1"}, 1 / 4)],
)
def test_what_looks_complex_is_solved_as_real_with_a_warning(keys, error):
    with pytest.warns(UserWarning, match="is read as a real variable"):
        assert error_of(**keys) == error


def test_what_looks_real_gets_no_warning():
    with warnings.catch_warnings(action="error"):
        for keys in ({"f": "x*y*z", "domain": "|x|+|y|+|z|<=1"}, {"f": "I^2", "vars": "I", "domain": "[0,1]"}):
            assert read_keys(keys).problem.degree > 0


def test_a_number_of_mpmath_has_its_exact_value():
    with mpmath.workdps(40):
        third = -mpmath.mpf(1) / 3
    exact = -Fraction(int(third.man), 2**-third.exp)
    assert abs(exact + Fraction(1, 3)) < 1e-40
    for typed, meant in [(third, exact), (mpmath.mpf(2) ** -60, Fraction(1, 2**60)), (mpmath.mpf("0.1"), "1/10")]:
        assert read_keys({"f": "x^2", "domain": [typed, 1]}) == read_keys({"f": "x^2", "domain": [meant, 1]})
    assert "limit" in refusal(f="x^2", domain=[0, mpmath.mpf(10) ** 10**9])


def test_a_lambda_gives_the_order_of_the_variables():
    box = "[0,1]x[0,2]"
    assert error_of(f=sympy.Lambda((y, x), y**2 * x), domain=box) == 1 / 8
    assert error_of(f=sympy.Lambda((y, x), y**2), domain=box) == 1 / 8
    assert error_of(f=sympy.Lambda((y, x), y**2 * x), domain=box, vars="x,y") == 1 / 4
    assert "order" in refusal(f=sympy.Lambda((y, x), y**2), weight=sympy.Lambda((x, y), x + 1), domain=box)


@pytest.mark.parametrize(
    "f",
    [
        "1/x*sin(x)",
        "x*sign(x)",
        "sign(x^2)",
        "1/x-1/sin(x)",
        "sign(x)-sign(x)",
        "atan(1/x^2)",
        "tan(2x)*cos(2x)",
        "sign(exp(x)-2)*(exp(x)-2)",
        "sign(x-y-1/7)*(x-y-1/7)",
    ],
)
def test_the_pole_or_jump_of_a_part_is_not_claimed_for_f(f):
    message = refusal(f=f, domain="cube", degree=1)
    assert "undefined" in message and "pole" not in message and "jump" not in message


@pytest.mark.parametrize(
    ("f", "cause"), [("3+exp(x)/x", "a pole"), ("sin(x)/x^3", "a pole"), ("x+2sign(x^3)", "a jump")]
)
def test_a_true_pole_or_jump_is_named(f, cause):
    assert refusal(f=f, **LINE) == f"f is undefined at x = 0: {cause}"


def test_a_set_is_called_unbounded_only_if_that_is_proved_of_it():
    assert "seems unbounded" in refusal(f="x*y", domain="x>=0, y>=sqrt(2)*x")
    assert "the set of a condition is unbounded" in refusal(f="x*y", domain="square", subject="p>=0 on x>=0")


@pytest.mark.parametrize("power", [-21, 21, 80])
def test_the_scale_of_an_irrational_set_does_not_matter(power):
    s = f"10^({power})"
    for domain in (f"polygon((-{s},0),({s},0),(0,sqrt(3)*{s}))", f"x^2+sqrt(2)*y^2<=({s})^2"):
        assert error_of(f="abs(x)", vars="x,y", degree=0, domain=domain) == 10.0**power / 2


@pytest.mark.parametrize("scale", ["10^-30", "1", "10^12", "10^30"])
def test_the_scale_of_conditions_that_cannot_hold_does_not_matter(scale):
    subject = f"p>={scale}*(1+x), p<={scale}*y/2"
    assert "no approximant meets" in refusal(f="x*y", domain="[0,1]^2", degree=1, subject=subject)


def test_an_order_in_brackets_is_a_power_of_what_has_no_p_or_f():
    assert error_of(f="x^2", domain="[0,1]", degree=1, subject="p>=(1+x)^{(2)}") == 3
    assert error_of(f="x^2", domain="[0,1]", degree=1, subject="p(0)>=2^{(2)}") == 4


@pytest.mark.parametrize(
    "keys",
    [
        {"f": "0 on [-1,-1/2], [1/2,1]; 1 on [-1/4,1/4]"},
        {"f": "0 on [-1,0]; 1 on [0,1] and [2,3]"},
        {"f": "x^3", "domain": "[0,1], [2,3]"},
        {"f": "x^3", "domain": "[0,1]", "subject": "|p|<=1 on [-3,-2], [2,3]"},
        {"f": "x^3", "domain": "[0,1]", "subject": "p>=3 on {0},{1}"},
    ],
)
def test_a_list_of_sets_is_not_taken_for_their_empty_intersection(keys):
    assert "for a union write 'or'" in refusal(degree=2, **keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"f": "0 on x<=-1/2, x>=1/2; 1 on [-1/4,1/4]"},
        {"f": "x^3", "domain": "[0,1], [1,2]"},
        {"f": "x^2", "domain": "[0,1]", "subject": "p>=3 on x=0, x=1"},
    ],
)
def test_an_intersection_that_may_be_meant_as_a_union_gets_a_warning(keys):
    with pytest.warns(UserWarning, match="for a union write 'or'"):
        assert error_of(degree=2, **keys) == 0


@pytest.mark.parametrize(
    "weight", [sympy.Piecewise((1, x < 1), (10, x < 1.5), (5, True)), "1 on [0,1]; 10 on [1,2]"], ids=["cases", "sets"]
)
def test_f_and_the_weight_are_not_paired_across_a_strict_bound(weight):
    assert error_of(f=sympy.Piecewise((0, x < 1), (1, True)), weight=weight, domain="[0,2]", degree=0) == 10 / 11


@pytest.mark.parametrize(
    ("case", "domain"), [(x * y > 0, "[0,1]x[-1,1]"), (x**2 * y > 0, "square"), (abs(x) * y > 0, "square")]
)
def test_a_strict_case_gains_no_point_past_its_boundary(case, domain):
    f = sympy.Piecewise((1 - y, case), (0, True))
    assert "more than its boundary" in refusal(f=f, domain=domain, degree=0)


@pytest.mark.filterwarnings("ignore:f. a case of Piecewise is read with")
@pytest.mark.parametrize("case", [x * y > 0, x**2 + y**2 > 1, x**2 + y**2 < 1])
def test_a_strict_case_that_gains_only_its_boundary_is_solved(case):
    assert error_of(f=sympy.Piecewise((1, case), (0, True)), domain="square", degree=0) == 1 / 2


@pytest.mark.parametrize(
    ("f", "domain", "degree", "error"),
    [
        ("f(x,y,z)=x^2+y^2", "sphere", 1, 1 / 2),
        ("f(t,s)=s*t^2", "[0,1]x[0,2]", 0, 1),
        ("f(x)=x1*x2^2", "[0,1]x[0,2]", 0, 2),
    ],
)
def test_a_left_side_gives_the_variables(f, domain, degree, error):
    assert error_of(f=f, domain=domain, degree=degree) == error


def test_a_left_side_with_other_arguments_is_refused():
    assert all("plain variables" in refusal(f=f, **LINE) for f in ("f(2x)=x^2", "f(x,x)=x^2"))
    assert "plain variables" in refusal(certify.check, f="x^2", approximant="p(2x)=1/2", **LINE)


def test_the_one_argument_of_a_constant_is_no_variable():
    assert error_of(f="x^2", basis=[sympy.Lambda(y, 1), sympy.Lambda(x, x)], domain="[0,1]") == 1 / 8


@pytest.mark.parametrize(
    "keys",
    [
        {"basis": "1 x x^2"},
        {"basis": "x\nx^3"},
        {"degree": 2, "interpolate": "-1 +1"},
        {"degree": 2, "interpolate": "0 pi/4"},
        {"degree": 1, "knots": "-1/2 +1/2"},
        {"degree": 1, "knots": "0 sqrt(1/2)"},
        {"degree": 0, "domain": "{0 pi}"},
    ],
)
def test_a_list_with_spaces_is_no_product_or_sum(keys):
    assert "comma is missing" in refusal(**{"f": "x^3", "domain": "[-1,1]", **keys})


def test_exponents_in_place_of_a_basis_get_a_warning():
    with pytest.warns(UserWarning, match="no exponents"):
        assert error_of(f="x^2", domain="[0,1]", basis=[1, 3, 5]) == 1 / 2


@pytest.mark.parametrize("f", ["sin(2x)/2x", "(x^2+1)/2x", "x/(2pi)exp(x)"])
def test_only_a_number_over_a_number_is_a_coefficient(f):
    assert "ambiguous" in refusal(f=f, **LINE)


def test_a_derivative_in_sympy_is_by_its_own_argument():
    p = sympy.Function("p")

    def slope(*arguments):
        return sympy.Eq(sympy.Subs(sympy.Derivative(p(*arguments), x), (x, y), (0, 0)), 1)

    for arguments in [(2 * x, y), (x, x), (-x, y)]:
        assert "variables themselves" in refusal(f="x*y", domain="square", subject=slope(*arguments))
    assert "order of the variables" in refusal(f="x*y", domain="square", subject=slope(y, x))
    assert error_of(f="y", domain="[0,1]x[0,2]", vars="x,y", degree=1, subject=slope(x, y)) == 1 / 2


@pytest.mark.parametrize(
    ("f", "subject", "words"),
    [
        ("0 on {0}; 1 on {1}; 4 on {-1}", "p'(0)=f'(0)", "a derivative of f has no value"),
        ("0 on [-1,0]; 1 on [0,1]", "p'(0)=f'(0)", "f has two values"),
        ("-x on [-1,0]; x on [0,1]", "p''(0)=f''(0)", "a derivative of f has two values"),
    ],
)
def test_a_derivative_needs_those_of_lower_orders(f, subject, words):
    assert words in refusal(f=f, degree=2, subject=subject)


def test_sets_that_touch_elsewhere_do_not_spoil_a_derivative_at_a_point():
    f, subject = "0 on x^2+y^2<=1; x^2+y^2-1 on x^2+y^2>=1", "diff(p,y)(0,0)=diff(f,y)(0,0)"
    assert error_of(f=f, domain="square", degree=1, subject=subject) == 1 / 2


@pytest.mark.parametrize("approximant", ["x-9/8+T(0,log(x-5))", "x-1/8+U(-1,log(x-5))"])
def test_the_argument_of_a_constant_chebyshev_polynomial_must_be_defined(approximant):
    assert "undefined" in refusal(certify.check, f="x^2", domain="[0,1]", approximant=approximant)
