"""Files that break a rule of version 2. Each entry is the bytes, and a part of the package's reason."""

from forged import edited

from cases.specimens import encoded, piece
from cases.specimens_2 import DISC, UNIT, VALID_2, between, condition, term

CUBE = between(0, 1, "xyz")


def changed(of, *changes):
    return encoded(edited(VALID_2[of].certificate, *changes))


def with_f(f):
    return changed("bisection", "problem/f", f)


def with_condition(of, *terms, **more):
    return changed(of, "problem/subject", [condition(*terms, **more)])


EXPRESSIONS = {
    f"the expression {f!r}": (with_f(f), reason)
    for f, reason in {
        "exp(x": "is not an expression",
        "x +": "is not an expression",
        "(x, 1)": "is not an expression",
        "x^(1/0)": "a denominator is zero",
        "x^x": "no valid exponent",
        "y": "not a name",
        "exp(x, x)": "takes these arguments",
        "zeta(x)": "takes these arguments",
        "gamma(x)": "of a later version",
        "rootof(0, 1)": "3 or more constants",
        "rootof(0, 1, x)": "3 or more constants",
        "rootof(0, pi(), -1)": "must be rational",
    }.items()
}

PROBLEMS = {
    "nodes for an f that is a list": (changed("two bands", "problem/interpolate", [["1"]]), "has no nodes"),
    **{f"the norm {q}": (changed("a disc", "problem/norm", q), "1 or even") for q in (-2, 0, 3)},
    "a number for least": (changed("bisection", "problem/least", 0), "true or false"),
    "an unknown parity": (changed("bisection", "problem/parity", "both"), "even or odd"),
    "a degree beside a basis": (changed("a dependent basis", "problem/degree", 2), "if and only if there is a basis"),
    "no degree and no basis": (changed("bisection", "problem/degree", None), "if and only if there is a basis"),
    "a parity beside a basis": (changed("a dependent basis", "problem/parity", "even"), "conflict"),
    "a parity beside knots": (changed("a convex spline", "problem/parity", "even"), "conflict"),
    "least beside a parity": (changed("odd, with a node", "problem/least", True), "conflict"),
    "least with a degree for each variable": (changed("derivation", "problem/least", True), "a total degree"),
    "a total degree of -2": (changed("bisection", "problem/degree", -2), "at least -1"),
    "a variable's degree of -1": (changed("derivation", "problem/degree", [1, -1]), "at least 0"),
    "a smoothness of -1": (changed("a convex spline", "problem/smooth", -1), "of a later version"),
    "smooth without knots": (changed("bisection", "problem/smooth", 0), "go together"),
    "a knot twice": (changed("a convex spline", "problem/knots", [["0", "0"]]), "must increase"),
    "knots that fall": (changed("a convex spline", "problem/knots", [["1/2", "0"]]), "must increase"),
    "a constraint with a call": (changed("bisection", "problem/domain", [piece("x", "2 - exp(x)")]), "a polynomial"),
    "a set with no piece": (changed("bisection", "problem/domain", []), "must have a piece"),
    "a strict condition": (with_condition("bisection", term(), relation=">"), "unknown relation"),
    "convex in one variable": (with_condition("bisection", relation="convex"), "two or more variables"),
    "convex with a term": (with_condition("a Hessian", term("p", 0, 0), relation="convex"), "no terms"),
    "convex with a rest": (with_condition("a Hessian", rest="1", relation="convex"), "no terms"),
    "a set for a condition at a point": (with_condition("bisection", term(at="0"), on=UNIT), "has no set"),
    "an f that is a list, on another set": (with_condition("two bands", term("f"), on=UNIT), "only on the domain"),
    "an f that is a list, at a point": (with_condition("two bands", term("f", at="1")), "only on the domain"),
    "a term of another function": (with_condition("bisection", term("g")), "of p or of f"),
    "a derivative of order -1": (with_condition("bisection", term("p", -1)), "is negative"),
}

UPPER_PROOFS = {
    "a coefficient that varies": (changed("bisection", "coefficients", ["x"]), "not a constant"),
    "an unknown kind of upper proof in version 2": (changed("bisection", "upper/kind", "trust"), "unknown kind"),
    "a bisection of order 0": (changed("bisection", "upper/proofs/0/order", 0), "must be positive"),
    "a bisection of no bits": (changed("bisection", "upper/proofs/0/bits", 0), "must be positive"),
    "an unknown kind of derivation": (changed("a split", "upper/proofs/0/split/above/kind", "trust"), "unknown kind"),
    "a step that is a list": (changed("a cone", "upper/proofs/0/steps/0", ["sum"]), "must be an object"),
    "a step that is a number": (changed("a cone", "upper/proofs/0/steps/0", 1), "must be an object"),
    "a lower proof of 0": (changed("bisection", "claim/lower", "0"), "lower must be null"),
    "an upper proof of no bound": (changed("bisection", "claim/upper", None), "must be null if and only if"),
    "a step past the inequalities": (changed("a cone", "upper/proofs/0/steps/3/inequality", 2), "no inequality"),
    "a step before the inequalities": (changed("a cone", "upper/proofs/0/steps/3/inequality", -1), "no inequality"),
    "a model of no tolerance": (changed("a model", "upper/proofs/0/steps/0/tolerance", "0"), "must be positive"),
}

LOWER_PROOFS = {
    "an unknown kind of lower proof in version 2": (changed("bisection", "lower/kind", "trust"), "unknown kind"),
    **{
        f"a site of requirement {k}": (changed("bisection", "lower/sites/0/requirement", k), "names no requirement")
        for k in (-1, 1)
    },
    **{
        f"the dependent member {k}": (changed("a dependent basis", "lower/dependent/0/member", k), "names no member")
        for k in (-1, 3)
    },
    "a member that is dependent twice": (
        changed("derivation", "lower/dependent", [{"member": 1, "combination": [[0, "1"]]}] * 2),
        "listed twice",
    ),
}

NORMS = {
    "an unknown kind of integral": (changed("the mean", "upper/kind", "trust"), "unknown kind"),
    "an unknown kind of dual function": (changed("the mean", "lower/kind", "trust"), "unknown kind"),
    **{
        f"an integral whose {key} is 0": (changed("the mean", f"upper/{key}", zero), "must be positive")
        for key, zero in (("order", 0), ("bits", 0), ("tolerance", "0"))
    },
    "a correction past the basis": (changed("the mean", "lower/corrections", [1]), "names no member"),
    "an exact value in the mean": (changed("a box", "problem/norm", 1), "even norm"),
    "an exact value with a correction": (changed("a box", "lower/corrections", [0]), "has no correction"),
    "an exact value with a null weight": (
        changed("least squares with an equation", "lower/sites/0/weight", None),
        "no null weight",
    ),
    "an exact integral of an irrational": (changed("a box", "problem/f", "sqrt(2)*x"), "rational numbers"),
    "an integral over a point": (changed("the mean", "problem/domain", [between(0, 0)]), "the measure 0"),
    "the mean on a disc": (changed("a disc", "problem/norm", 1), "boxes or polygons"),
    "an integral over a disc twice": (changed("a disc", "problem/domain", [DISC, DISC]), "needs polygons"),
    "an integral over a cube twice": (changed("a box", "problem/domain", [CUBE, CUBE]), "needs polygons"),
    "an integral over a slab": (changed("a box", "problem/domain", [UNIT]), "unbounded"),
    "an integral over a strip": (changed("a disc", "problem/domain", [UNIT]), "unbounded"),
    "an integral over a half-strip": (changed("a disc", "problem/domain", [piece("x", "1 - x", "y")]), "unbounded"),
    "an integral over the plane": (changed("a disc", "problem/domain", [piece()]), "unbounded"),
}

MALFORMED_2 = EXPRESSIONS | PROBLEMS | UPPER_PROOFS | LOWER_PROOFS | NORMS
