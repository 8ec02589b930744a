"""Files that break a rule of the format, whether or not their claims are true, and files that are past a limit.

Each entry is the bytes, or a function that makes them, and a part of the reason that the package's checker gives.
"""

from math import isqrt

from forged import at_least, at_most, edited, greatest

from cases.malformed_2 import MALFORMED_2
from cases.malformed_3 import MALFORMED_3, OVERSIZED_3
from cases.malformed_objectives import MALFORMED_OBJECTIVES
from cases.specimens import (
    INTERVAL,
    PARABOLA,
    PARABOLA_ATOMS,
    VALID,
    atom,
    block,
    bounds,
    cell,
    encoded,
    exactly,
    larger_root,
    nearby,
    piece,
    point_proof,
    problem,
    root,
    roots,
    side,
    signature,
    site,
    square,
    surd,
)

EXACT = VALID["exact"].data
CELL, ATOM = "upper/cells/0", "lower/atoms/0"
BLOCK = f"{CELL}/sides/0/blocks/0"
LONG = "7" * 100_000


def changed(*changes, of="exact"):
    return encoded(edited(of, *changes))


def without(key, of="exact"):
    return encoded({k: v for k, v in VALID[of].certificate.items() if k != key})


def names(d):
    return [f"x{i}" for i in range(d)]


def rotation_and_swap(x):
    return [[*x[1:], x[0]], [x[1], x[0], *x[2:]]]


def primes(count):
    return [p for p in range(2, 15 * count) if all(p % q for q in range(2, isqrt(p) + 1))][:count]


def at_site(polynomial, a, b):
    return changed("lower/site/root", root(polynomial, a, b), of="zero")


MALFORMED = {
    "an empty file": (b"", "not JSON"),
    "truncated JSON": (EXACT[:-40], "not JSON"),
    "two documents": (EXACT + EXACT, "not JSON"),
    "bytes that are not text": (b'{"format": "\xff"}', "not text"),
    "a list": (b"[]", "not a certificate"),
    "another format": (changed("format", "a"), "not a certificate"),
    "a longer format": (changed("format", "chebyshev-certify2"), "not a certificate"),
    "a later version": (changed("version", 4, "norm", "L1"), "later version"),
    "version 0": (changed("version", 0), "version must be at least 1"),
    "version true": (changed("version", True), "must be an integer"),
    "a duplicate key": (EXACT.replace(b'"upper": "1/2"', b'"upper": "0", "upper": "1/2"'), "duplicate key 'upper'"),
    "an escaped duplicate key": (EXACT.replace(b'"f":', b'"\\u0066": "x", "f":'), "duplicate key 'f'"),
    "an unknown key": (changed("comment", "E = 0"), "unknown key 'comment'"),
    "a lemma whose cubed is one": (
        changed(f"{CELL}/lemmas", [{"polynomial": "0", "cubed": 1, "blocks": [], "multiples": []}]),
        "cubed must be true",
    ),
    "a lemma whose cubed is false": (
        changed(f"{CELL}/lemmas", [{"polynomial": "0", "cubed": False, "blocks": [], "multiples": []}]),
        "cubed must be true",
    ),
    "an unknown key with control characters": (changed(f"{ATOM}/\x1b[2J\n", 1), "unknown key '\\x1b[2J\\n'"),
    "a missing key": (without("symmetries"), "missing key 'symmetries'"),
    "a null field": (changed("field", None), "must not be null"),
    "a fraction in JSON": (changed("problem/degree", 1.0), "'1.0' is not an integer"),
    "NaN": (changed("problem/degree", float("nan")), "'NaN' is not an integer"),
    "a list for an object": (changed("claim", []), "claim must be an object"),
    "a string for a list": (changed(f"{ATOM}/point", "1"), "must be a list"),
    "a short point": (changed(f"{ATOM}/point", []), "must have length 1"),
    "a long point": (changed(f"{ATOM}/point", ["1", "1"]), "must have length 1"),
    "true for a sign": (changed(f"{ATOM}/sign", True), "must be an integer"),
    "0 for a sign": (changed(f"{ATOM}/sign", 0), "must be 1 or -1"),
    "a number for a rational": (changed("claim/lower", 0), "found an integer"),
    "a number for a polynomial": (changed("approximant", 0), "found an integer"),
    "a zero denominator": (changed("claim/lower", "1/00"), "a denominator is zero"),
    **{
        f"the rational {text!r}": (changed("claim/lower", text), "expected a rational")
        for text in ("", "+0", " 0", "0\n", ".5", "0.", "1e-9", "1/-2", "0.1/2", "1_0", "\u0660", "--1")
    },
    **{
        f"the polynomial {text!r}": (changed("problem/f", text), "not a power of a name")
        for text in ("", "-", "x**2", "x^2+0", "x^2  + 0", "x^2 + -0", "x*2", "1*", "x^-1", "(x)^2", "y", "x^2 + 0*_a")
    },
    "a coefficient without its star": (changed("problem/f", "1x^2"), "expected a rational"),
    "the generator without a field": (changed("approximant", "1/2*_a^0"), "not a power of a name"),
    "the generator in a constraint": (changed(f"{CELL}/constraints/0", "x - _a", of="field"), "not a power of a name"),
    "the parameter without roots": (changed(f"{ATOM}/point/0", "_t - 1"), "not a power of a name"),
    "a variable in a weight": (changed(f"{BLOCK}/squares/0/weight", "x"), "not a power of a name"),
    "no variables": (changed("problem/variables", []), "one or more distinct names"),
    "a variable twice": (changed("problem/variables", ["x", "x"]), "one or more distinct names"),
    "a reserved name": (changed("problem/variables", ["_a"]), "cannot name a variable"),
    "a list for a name": (changed("problem/variables", [[]]), "cannot name a variable"),
    "degree -2": (changed("problem/degree", -2), "at least -1"),
    "0 for least": (changed("problem/least", 0), "true or false"),
    "no pieces": (changed("problem/domain", []), "must have a piece"),
    "no bounds": (changed("claim", bounds(), "approximant", None, "upper", None, "lower", None), "has no bound"),
    "a negative lower bound": (changed("claim/lower", "-1/9"), "lower bound is negative"),
    "a value alone": (changed("claim", {**bounds("0", "1"), "value": "1/2"}), "go together"),
    "a minimal polynomial alone": (changed("claim", {**bounds("0", "1"), "minimal_polynomial": [1]}), "go together"),
    "an exact claim with one bound": (changed("claim/lower", None, "lower", None), "needs both bounds"),
    "a proof without its bound": (changed("lower", signature(), of="upper bound alone"), "null if and only if"),
    "an approximant without its bound": (changed("approximant", "0", of="lower bound alone"), "null if and only if"),
    "a constant minimal polynomial": (changed("claim/minimal_polynomial", [1]), "does not fit the field"),
    "a long minimal polynomial": (changed("claim/minimal_polynomial", [2, 0, -1]), "does not fit the field"),
    "a leading zero": (changed("claim/minimal_polynomial", [0, 2, -1], "field", surd()["field"]), "must be positive"),
    "bounds around two conjugates": (encoded(larger_root(exactly("2 + _a", "0.5", "4", [1, -4, 2]))), "another root"),
    "a field in an enclosure": (changed("field", surd()["field"], of="upper bound alone"), "only an exact certificate"),
    "a field of degree 1": (changed("field", root("_a", "-1", "1")), "degree 2 or more"),
    "a reducible field": (encoded(surd(polynomial="_a^3 - 2*_a")), "the field's polynomial is reducible"),
    "a complex field": (encoded(surd(polynomial="_a^2 + 2")), "exactly one root"),
    "an interval of one point": (encoded(surd(interval=("1", "1"))), "needs a < b"),
    "an interval with three roots": (at_site("_t^3 - 3*_t", "-2", "2"), "exactly one root"),
    "a root at the end of its interval": (at_site("_t^3 - 3*_t", "0", "1"), "exactly one root"),
    "a repeated factor": (at_site("_t^4 - 3*_t^2", "1", "2"), "repeated factor"),
    "a root of a constant": (at_site("1", "1", "2"), "defines no root"),
    "a family of a constant": (changed(f"{ATOM}/roots", roots("1")), "defines no root"),
    "a family with a root at an end": (changed(f"{ATOM}/roots", roots("_t", ("0", "1"))), "opposite signs"),
    "a weight that is 0 at one root": (
        encoded(
            at_least(
                PARABOLA, "0", signature(atom("0", 1, "_t", roots=roots("_t^2 - _t", ("-1", "1/3"), ("1/3", "2"))))
            )
        ),
        "weight is not positive",
    ),
    "a weight of 0": (changed("lower/atoms", [*PARABOLA_ATOMS, atom("0", 1, "0")]), "weight is not positive"),
    "a map with a variable twice": (changed("symmetries/0/map", ["x", "-x"], of="split"), "each variable once"),
    "a map with a later name": (changed("symmetries/0/map", ["x", "z"], of="split"), "each variable once"),
    "a map with a number": (changed("symmetries/0/map", [1, "y"], of="split"), "must hold strings"),
    "an unknown kind of upper proof": (changed("upper/kind", "trust"), "unknown kind of upper proof: 'trust'"),
    "an earlier kind of upper proof": (changed("upper/kind", "box"), "unknown kind of upper proof: 'box'"),
    **{
        f"a lower proof of kind {kind!r}": (changed("lower/kind", kind), "unknown kind of lower proof")
        for kind in (None, [], "box", "trust")
    },
    "a list for the lower proof": (changed("lower", []), "must be an object"),
    "a split on a constant": (changed("upper/split", ["1"]), "split must list variables"),
    "a split on one variable twice": (changed("upper/split", ["x", "x"]), "a variable twice"),
    "a large index": (changed(f"{BLOCK}/multiplier", [0, 9]), "names no known polynomial"),
    "a negative index": (changed(f"{BLOCK}/multiplier", [0, -1]), "names no known polynomial"),
    "a coefficient too many": (changed(f"{BLOCK}/squares/0/coefficients", ["1", "0"]), "must have length 1"),
    "padding in an exact certificate": (changed("lower/padding", list(PARABOLA_ATOMS)), "has no padding"),
    "E = 0 by a signature": (changed("lower", signature(), of="zero"), "needs a lower proof of kind point"),
    "E = 0 with a field": (changed("field", surd()["field"], of="zero"), "has no field"),
    "E = 0 with a site outside": (changed("lower", point_proof(["0", "0"]), of="zero"), "lies outside the domain"),
    "a nearby weight of 0": (changed(f"{ATOM}/weight", "0", of="nearby"), "weight is not positive"),
    "a negative nearby weight": (changed(f"{ATOM}/weight", "-1", of="nearby"), "weight is not positive"),
    "a nearby bound that is met exactly": (
        encoded(at_least(PARABOLA, "1/2", nearby(*PARABOLA_ATOMS, padding=[site("0"), site("1")]))),
        "do not exceed the lower bound",
    ),
    "too much padding": (
        encoded(at_least(PARABOLA, "0.4", nearby(*PARABOLA_ATOMS, padding=map(site, ["-1", "0", "1"])))),
        "one padding site for each",
    ),
    "nearby atoms at a node alone": (
        encoded(at_least(problem("x", -1, INTERVAL, nodes="1"), "9", nearby(atom("1", 1)))),
        "the sites have no mass",
    ),
}
MALFORMED |= MALFORMED_2 | MALFORMED_3 | MALFORMED_OBJECTIVES


def long_product():
    constraint = f"{LONG} + x + {LONG}*x^1000"
    return encoded(
        at_most(
            PARABOLA,
            "1",
            "0",
            cell(["1 + x", "1 - x", constraint], [("-1", "1")], side(1, square("1", times=[2] * 9999))),
        )
    )


def many_monomials():
    x = names(32)
    constraints = [f"1 {s} {v}" for v in x for s in "+-"]
    times = range(0, 64, 2)
    return encoded(
        at_most(
            greatest("0", piece(), variables=x),
            "1",
            "0",
            cell(constraints, [("-1", "1")] * 32, side(1, square("1", times=times))),
        )
    )


def large_orbit():
    x = names(12)
    lower = signature(atom([str(i) for i in range(12)], 1))
    return encoded(at_least(greatest("1", piece(), variables=x), "1", lower, [(g, 1) for g in rotation_and_swap(x)]))


def large_average():
    x = names(12)
    constraints, monomial = [f"1 {s} {v}" for v in x for s in "+-"], "*".join(f"{v}^{i}" for i, v in enumerate(x))
    one_side = side(1, square("1", monomial), average=rotation_and_swap(x))
    return encoded(
        at_most(greatest("0", piece(), variables=x), "1", "0", cell(constraints, [("-1", "1")] * 12, one_side))
    )


def wide_block():
    basis = [f"x^{i % 1000}" for i in range(30_000)]
    return changed(BLOCK, block([], basis, ("1", *["1"] * len(basis))))


def coprime_denominators():
    terms = (f"1/{p ** (900 // len(str(p)))}*x^{i % 1000}" for i, p in enumerate(primes(3000)))
    return changed("problem/f", " + ".join(terms))


OVERSIZED = {
    "too many bytes": (lambda: bytes(2**27 + 1), "bytes"),
    "too many commas": (lambda: b"[" + b"0," * 2**23 + b"0]", "commas"),
    "deep lists": (lambda: b"[" * 10**6 + b"]" * 10**6, "nested too deeply"),
    "deep objects": (lambda: b'{"a":' * 10**6, "nested too deeply"),
    "a long JSON integer": (lambda: EXACT.replace(b"[2, -1]", b"[2, -" + b"1" * 200_001 + b"]"), "digits"),
    "a long decimal": (lambda: changed("claim/lower", "0." + "1" * 200_000), "digits"),
    "a long denominator": (lambda: changed("claim/lower", "1/" + "1" * 10**7), "digits"),
    "too many terms": (lambda: changed("problem/f", " + ".join(["x"] * 500_001)), "terms"),
    "too many factors": (lambda: changed("problem/f", "*".join(["x^0"] * 1002)), "in a term"),
    "a high power": (lambda: changed("problem/f", "x^1001"), "degree of a term"),
    "an enormous power": (lambda: changed("problem/f", f"x^{LONG}"), "degree of a term"),
    "a high degree": (lambda: changed("problem/degree", 10**100), "on the degree"),
    "too many variables": (lambda: changed("problem/variables", names(33)), "variables"),
    "a long name": (lambda: changed("problem/variables", ["x" * 101]), "characters"),
    "too many directions": (lambda: changed("problem/variables", names(9), "problem/degree", 12), "directions"),
    "a field of high degree": (lambda: encoded(surd(polynomial="_a^257 - 2")), "algebraic number"),
    "a family of high degree": (lambda: changed(f"{ATOM}/roots", roots("_t^257 - 2")), "algebraic number"),
    "a long split": (lambda: changed("upper/split", ["x"] * 17), "in split"),
    "a large orbit": (large_orbit, "members of an orbit"),
    "a large average": (large_average, "members of an orbit"),
    "a long product": (long_product, "past the limit on"),
    "a product with 2^32 terms": (many_monomials, "past the limit on"),
    "a wide block": (wide_block, "past the limit on"),
    "coprime denominators": (coprime_denominators, "past the limit on"),
    "a high power of a long coordinate": (
        lambda: encoded(at_least(greatest("x^1000", piece()), "1", signature(atom(LONG, 1)))),
        "past the limit on",
    ),
    "the moments of a long coordinate": (
        lambda: encoded(at_least(problem("0", 1000, piece()), "1", signature(atom(LONG, 1)))),
        "past the limit on",
    ),
    "a high power of a long generator": (
        lambda: changed("field", root(f"_a^2 - {LONG}*_a - 1", "-1", "0"), "approximant", "_a^1000"),
        "past the limit on",
    ),
    "many directions at many sites": (
        lambda: encoded(
            at_least(problem("0", 600, piece(), variables="xy"), "1", nearby(*[atom(["1", "2"], 1)] * 999))
        ),
        "past the limit on",
    ),
} | OVERSIZED_3
