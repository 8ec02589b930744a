"""Reads the statement back from an exported file. It shares no code with the exporter.

A formula becomes a tree, by the levels of Coq's notations, and `value` evaluates that in mpmath.
"""

import operator
import re
from decimal import Decimal
from fractions import Fraction
from functools import partial

import mpmath

PREAMBLE = ["From Coq Require Import List Reals", "Import ListNotations", "Open Scope R_scope"]
WITH_COQUELICOT = ['Set Warnings "-ambiguous-paths"', "From Coquelicot Require Import Coquelicot", *PREAMBLE]


def definitions(file, preamble=PREAMBLE):
    """Return the parameters and the body of each definition above the dividing line. Nothing else may stand there."""
    top = re.sub(r"\(\*.*?\*\)", " ", file[: file.index("(* -----")], flags=re.DOTALL)
    sentences = [" ".join(each.split()) for each in re.split(r"\.\s", top)[:-1]]
    assert sentences[: len(preamble)] == preamble
    form = re.compile(r"Definition (\w+) (.*?) ?: (?:R|Prop) := (.*)")
    found = [form.fullmatch(each).groups() for each in sentences[len(preamble) :]]
    assert len({name for name, _, _ in found}) == len(found)
    return {name: (parameters, body) for name, parameters, body in found}


def number(text):
    return Fraction(text) if "/" in text else Fraction(Decimal(text))


def compare_claim(stated, claim):
    """Take the last definitions out of those that are stated, and compare them with the claim."""
    ends = [(word, number(claim[end])) for word, end in (("at_least", "lower"), ("at_most", "upper")) if claim[end]]
    _, theorem = stated.pop("statement")
    if "value" in claim:
        unique = "(forall other, is_root other -> other = E)"
        assert theorem == f"exists E, is_root E /\\ {unique} /\\ at_least E /\\ at_most E"
        m, *interval = re.fullmatch(r"(.*) = 0 /\\ (\S+) <= E <= (\S+)", stated.pop("is_root")[1]).groups()
        integers = claim["minimal_polynomial"]
        with mpmath.workdps(max(len(str(c)) for c in integers) + 10 * len(integers)):
            assert all(
                value(tree(m), {"E": mpmath.mpf(x)}) == mpmath.polyval(integers, x) for x in range(len(integers) + 1)
            )
        assert list(map(number, interval)) == [end for _, end in ends]
    else:
        parts = [re.fullmatch(r"(\w+) \((\S+)\)", part).groups() for part in theorem.split(" /\\ ")]
        assert [(word, number(end)) for word, end in parts] == ends


_TOKEN = re.compile(r"\d+(?:\.\d+)?(?:%nat)?|\w+|->|=>|/\\|\\/|<>|<=|>=|\S")
# Each operator's level, and the greatest level of its right side.
_INFIX = {"->": (99, 200), "\\/": (85, 85), "/\\": (80, 80), "^": (30, 30), "*": (40, 39), "/": (40, 39)}
_INFIX |= {"+": (50, 49), "-": (50, 49)} | dict.fromkeys(("=", "<>", "<=", ">=", ">"), (70, 69))


def tree(text):
    """Return a word, or a tuple of an operator and its operands. "call" is an application to one argument."""
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def primary():
        if (token := tokens.pop()) != "(":
            assert token[0].isalnum(), text
            return token.removesuffix("%nat")
        inner = up_to(200)
        assert tokens.pop() == ")", text
        return inner

    def prefixed():
        if tokens[-1] in ("forall", "fun"):
            binder, names = tokens.pop(), []
            while (token := tokens.pop()) not in (",", "=>"):
                names.append(token)
            return binder, tuple(names), up_to(200)
        if tokens[-1] == "-":
            return tokens.pop(), "0", up_to(35)
        found = primary()
        while tokens[-1] == "(" or tokens[-1][:1].isalnum():
            found = "call", found, primary()
        return found

    def up_to(level):
        found = prefixed()
        while tokens[-1] in _INFIX and _INFIX[tokens[-1]][0] <= level:
            sign = tokens.pop()
            found = sign, found, up_to(_INFIX[sign][1])
        return found

    found = up_to(200)
    assert tokens == [""], text
    return found


def joined(proposition, connective):
    """Return the parts of a conjunction or a disjunction."""
    if proposition[0] != connective:
        return [proposition]
    return [part for side in proposition[1:] for part in joined(side, connective)]


def curried(function, count):
    return function() if count == 0 else lambda first: curried(partial(function, first), count - 1)


def _derivative(g, order, x):
    return mpmath.diff(g, x, int(order))


def _is_differentiable(g, order, x):
    """The difference quotients from either side agree."""
    h, lower = mpmath.mpf(10) ** -20, partial(_derivative, g, order - 1)
    return abs(lower(x + h) + lower(x - h) - 2 * lower(x)) < h * 1e-6


def _greatest_root(a, b, q):
    return mpmath.findroot(q, (a, b), solver="anderson")


def _jump(g, k):
    return g(k + mpmath.mpf(10) ** -30) - g(k - mpmath.mpf(10) ** -30)


# Coq's functions are total.
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": lambda u, v: u / v if v else v}
_OPERATORS |= {"^": lambda u, k: u ** int(k), "call": lambda g, u: g(u), "/\\": operator.and_, "\\/": operator.or_}
_OPERATORS |= {">=": operator.ge, ">": operator.gt, "=": lambda u, v: abs(u - v) < 1e-40, "<>": operator.ne}
OF_COQ = {
    **{name: getattr(mpmath, name) for name in ("exp", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "sign")},
    "ln": lambda u: mpmath.log(u) if u > 0 else 0 * u,
    "sqrt": lambda u: mpmath.sqrt(max(u, 0)),
    "Rabs": abs,
    "Rmax": curried(max, 2),
    "Rmin": curried(min, 2),
    "Rpower": curried(lambda u, v: u**v if u > 0 else 1 + 0 * u, 2),
    "PI": mpmath.pi,
    "True": True,
    "sum_f_R0": curried(lambda term, n: sum(term(k) for k in range(int(n) + 1)), 2),
    "Derive": curried(lambda g, x: _derivative(g, 1, x), 2),
    "Derive_n": curried(_derivative, 3),
    "ex_derive_n": curried(_is_differentiable, 3),
}
# What a statement may define for itself, word for word, and what that means.
HELPERS = {
    "root": (
        ("(n : nat) (u : R)", "if Rle_dec u 0 then 0 else Rpower u (/ INR n)"),
        curried(lambda n, u: max(u, 0) ** (1 / n), 2),
    ),
    "greatest_root": (
        ("(a b : R) (q : R -> R)", "real (Lub_Rbar (fun t => a <= t <= b /\\ q t = 0))"),
        curried(_greatest_root, 3),
    ),
    "jump": (
        ("(g : R -> R) (k : R)", "real (Lim (fun h => g (k + Rabs h) - g (k - Rabs h)) 0)"),
        curried(_jump, 2),
    ),
}


def value(formula, names):
    """Return the value of a tree, where each name has the given one."""
    match formula:
        case str(word):
            return mpmath.mpf(word) if word[0].isdigit() else names[word]
        case "fun", parameters, body:
            return curried(lambda *given: value(body, names | dict(zip(parameters, given))), len(parameters))
        case sign, left, right:
            return _OPERATORS[sign](value(left, names), value(right, names))
