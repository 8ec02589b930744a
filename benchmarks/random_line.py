"""Random problems in one variable, against a sampled optimum that shares no code with the product.

A line is printed for each problem that falls short or disagrees, and a count of each kind at the end.
"""

import argparse
import random
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import sympy

import certify

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from harness.sampled import sampled_error  # noqa: E402

X = sympy.Symbol("x")
KINDS = ("weight", "basis", "parity", "value", "above", "range", "increasing", "convex", "spline")
KINDS += ("algebraic", "elementary", "relative", "norm")
# The sample misses the peaks by about this share of E, at most.
SAMPLING = 5e-3


def fraction(draw, low=-3, high=3):
    return sympy.Rational(draw.randint(4 * low, 4 * high) or 1, 4)


def polynomial(draw, degree):
    return X**degree + sum(fraction(draw, -1, 1) * X**k for k in draw.sample(range(degree), min(degree, 2)))


def function(draw, kind, degree):
    inner = polynomial(draw, draw.randint(1, 2))
    algebraic = [
        sympy.Abs(inner),
        sympy.sqrt(1 + inner**2),
        1 / (1 + inner**2),
        sympy.Max(inner, X / 3),
        sympy.sqrt(X + 2),
    ]
    elementary = [g(inner) for g in (sympy.exp, sympy.sin, sympy.cos, sympy.atan, sympy.tanh)] + [sympy.log(3 + X)]
    if kind == "relative":
        return draw.choice([sympy.exp(inner), 2 + sympy.sin(inner), sympy.sqrt(3 + X), 1 / (3 + X)])
    if kind in ("algebraic", "elementary"):
        return draw.choice(algebraic if kind == "algebraic" else elementary) + fraction(draw) * X ** (degree + 1) / 8
    return draw.choice([polynomial(draw, degree + draw.randint(1, 3)), draw.choice(algebraic + elementary)])


def numeric(u):
    g = sympy.lambdify(X, u)
    return lambda x: g(x) + 0 * x


def problem(kind, draw):
    """Return the keys, and the arguments of `sampled_error`."""
    n, a, b = draw.randint(1, 7), fraction(draw, -2, 0) - sympy.Rational(1, 2), fraction(draw, 0, 2)
    a, f, basis, more = max(a, -2), function(draw, kind, n), [X**k for k in range(n + 1)], {}
    keys = {"f": f, "degree": n, "domain": f"[{a},{b}]", "vars": "x"}

    def derivative(order):
        return lambda x, _: (-np.column_stack([numeric(v.diff(X, order))(x) for v in basis]), 0 * x)

    if kind in ("weight", "relative"):
        weight = 1 / f if kind == "relative" else draw.choice([polynomial(draw, 2), (X - a) * (b - X), sympy.exp(X)])
        keys["weight"], more["weight"] = "relative" if kind == "relative" else weight, numeric(weight)
    elif kind == "basis":
        basis = draw.sample([*basis, sympy.exp(X), sympy.sin(X), sympy.cos(3 * X), 1 + X], 3)
        keys |= {"degree": None, "basis": basis}
    elif kind == "parity":
        keys["parity"], basis = ("even", basis[::2]) if draw.random() < 0.5 else ("odd", basis[1::2])
    elif kind == "value":
        at, value = fraction(draw), fraction(draw)
        keys["subject"], f, basis = f"p({at})={value}", f - value, [(X - at) * v for v in basis[:-1]]
    elif kind == "above":
        keys["subject"], more["conditions"] = "above", [lambda x, values: (-values, -numeric(f)(x))]
    elif kind == "range":
        keys["subject"] = "0<=p<=1"
        more["conditions"] = [lambda x, values: (-values, 0 * x), lambda x, values: (values, 1 + 0 * x)]
    elif kind in ("increasing", "convex"):
        keys["subject"], more["conditions"] = kind, [derivative(1 + (kind == "convex"))]
    elif kind == "spline":
        n, knot = min(n, 3), (a + 2 * b) / 3
        keys |= {"degree": n, "knots": str(knot), "smooth": (smooth := draw.randrange(n))}
        basis = basis[: n + 1] + [sympy.Max(X - knot, 0) ** k for k in range(smooth + 1, n + 1)]
    elif kind == "norm":
        keys["norm"] = more["norm"] = draw.choice([1, 2, 4, 6])
    keys = {key: value for key, value in keys.items() if value is not None}
    return keys, (numeric(f), list(map(numeric, basis)), float(a), float(b)), more


def verdict(keys, arguments, more):
    try:
        result = certify.solve(**keys, exact=False)
    except certify.InputError as refusal:
        return f"refused: {refusal}"
    if result.status == "short":
        return f"short: {result.shortfall}"
    if result.upper < 1e-8:
        return "too small for doubles"
    sampled = sampled_error(*arguments, **more)
    if np.isnan(sampled):
        return "the linear program failed"
    return "agrees" if abs(sampled / float(result.upper) - 1) < SAMPLING else f"differs: {sampled}, {result.value}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="problems of each kind")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    options, counts, slowest = parser.parse_args(), Counter(), 0.0
    for kind in options.kinds:
        for seed in range(options.first, options.first + options.count):
            keys, arguments, more = problem(kind, random.Random(f"{kind} {seed}"))
            start, found = time.process_time(), verdict(keys, arguments, more)
            slowest = max(slowest, time.process_time() - start)
            counts[kind, found.partition(":")[0]] += 1
            if ":" in found:
                print(kind, seed, keys, found, flush=True)
    print(
        *(f"{kind}: {count} {found}" for (kind, found), count in counts.items()), f"slowest: {slowest:.1f} s", sep="\n"
    )


if __name__ == "__main__":
    main()
