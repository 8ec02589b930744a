"""Files that break a rule of version 3, or are past one of its limits, in the form of malformed.py."""

from forged import at_least, edited

from cases.specimens import VALID, atom, encoded, nearby, piece, problem, signature
from cases.specimens_3 import VALID_3, in_version_3


def stating(of="a list of degrees", **keys):
    return encoded(in_version_3(VALID_3[of].certificate, **keys))


def in_version_1(key, value):
    """The claim is true, and its proof holds, with the key as without."""
    return encoded(edited(VALID["odd symmetry"].certificate, f"problem/{key}", value))


MALFORMED_3 = {
    "a weight in version 1": (in_version_1("weight", "1"), "unknown key 'weight'"),
    "a parity in version 1": (in_version_1("parity", "odd"), "unknown key 'parity'"),
    "a list of degrees in version 1": (in_version_1("degree", [2]), "degree must be an integer"),
    "a key of version 2 in version 3": (stating(subject=[]), "unknown key 'subject'"),
    "a norm in version 3": (stating(norm=2), "unknown key 'norm'"),
    "a null weight": (stating(weight=None), "must not be null"),
    "a null parity": (stating(parity=None), "must not be null"),
    "a null degree in version 3": (stating(degree=None), "degree must be an integer"),
    **{f"the weight {w!r}": (stating(weight=w), "expected a polynomial") for w in (True, 1, ["1"], {})},
    **{
        f"the weight {w!r}": (stating(weight=w), "not a power of a name")
        for w in ("", "relative", "abs(x)", "z", "1 + 0*_t", "1 + 0*_a")
    },
    "the generator in a weight, with a field": (stating("a weight and a field", weight="-1 + 0*_a"), "not a power of"),
    "the parameter in a weight, with a family": (stating("a weight and a family", weight="x*_t^0"), "not a power of"),
    **{
        f"the parity {parity!r}": (stating("an even parity", parity=parity), "parity must be even or odd")
        for parity in ("Even", "", "any", 0, False, ["even"], {})
    },
    **{f"the degrees {n}": (stating(degree=n), "must have length 2") for n in ([], [1], [1, 2, 0])},
    **{
        f"the degrees {n}": (stating(degree=n), "must be an integer")
        for n in ([True, 2], [1, "2"], [1, None], [[1], 2])
    },
    "a negative degree in a list": (
        encoded(in_version_3(at_least(problem("1", [-1], piece()), "1", signature(atom("0", 1))))),
        "must be at least 0",
    ),
    "least with a parity": (stating("a weight with least", parity="odd"), "least needs a total degree"),
    "least with a list of degrees": (stating("a weight with least", degree=[0, 0]), "least needs a total degree"),
}


def unproved(degree, d, lower=signature, atoms=1, **keys):
    variables = [f"x{i}" for i in range(d)]
    proof = lower(*[atom(["0"] * d, 1), atom(["0"] * d, -1)] * atoms)
    return encoded(in_version_3(at_least(problem("0", degree, piece(), variables=variables), "1", proof), **keys))


def long_weight():
    return " + ".join(f"{'7' * 100_000}*x0^{i}" for i in range(9))


OVERSIZED_3 = {
    "a high degree in a list": (lambda: unproved([1001, 0], 2), "on the degree"),
    "an enormous degree in a list": (lambda: unproved([0, 10**4000], 2), "on the degree"),
    "too many directions in a list": (lambda: unproved([1000] * 32, 32), "directions"),
    "too many directions before a parity halves them": (lambda: unproved([447, 446], 2, parity="odd"), "directions"),
    "a weight of high degree": (lambda: unproved(0, 1, weight="x0^1001"), "degree of a term"),
    "many directions times a long weight": (lambda: unproved([99, 99], 2, weight=long_weight()), "past the limit on"),
    "a list of degrees at many sites": (lambda: unproved([400, 400], 2, nearby, 500), "past the limit on"),
}
