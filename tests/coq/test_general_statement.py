"""The statement of the general problem is read back, and compared with what the specification says the certificate's
problem means. Both are evaluated in mpmath, by code that shares nothing with the package."""

import itertools
import json
import random
import re

import mpmath
import pytest
from coq.meaning import Meaning, Statement, agree, is_defined
from coq.reading import compare_claim, joined, value
from coq.samples import BY_CELLS, SOLVED, TRUE, document_of, is_general
from mpmath import mpf

from certify.coq import theorem_coq


def compare_sentence(statement, meaning, sentence, expected, has_upper):
    pieces, form, relation, knots = expected
    variables, premises = (), []
    if pieces is not None:
        binder, variables, sentence = sentence
        assert binder == "forall" and list(variables[: meaning.d]) == statement.variables
        assert len(set(variables)) == len(variables) == meaning.d * (2 if relation == "curvature" else 1)
    while sentence[0] == "->":
        _, premise, sentence = sentence
        premises.append(premise)
    *needs, (sign, left, right) = joined(sentence, "/\\")
    assert (sign, right) == {"<=": ("<=", "e"), "curvature": (">=", "0")}.get(relation, (relation, "0"))

    def at(formula, x):
        return value(formula, statement.names | dict(zip(variables, x)))

    draw = random.Random(0)
    points = [[mpf(draw.uniform(*ends)) for _ in variables] for ends in [(0, 1), (-1, 1), (-3, 3)] * 3]
    if pieces is not None:
        for constraints, piece in zip(statement.unfolded(premises.pop(0)), pieces, strict=True):
            listed = [*((">=", g) for g in piece["inequalities"]), *(("=", h) for h in piece["equations"])]
            for (stated_sign, g, zero), (own_sign, text) in zip(constraints, listed, strict=True):
                assert (stated_sign, zero) == (own_sign, "0")
                assert all(agree(at(g, x), meaning.at(text, x)) for x in points)
    given = [part for premise in premises for part in joined(premise, "/\\")]
    if not has_upper:
        # A lower bound alone must ask nothing where a form is undefined, or it could hold for want of any p.
        assert not needs
        count = 1 if relation == "curvature" else len(knots)
        given, needs = given[:count], given[count:]
    if relation == "curvature":
        ((stated_sign, g, zero),) = given
        assert (stated_sign, zero) == ("=", "0")
        assert all(agree(at(g, x), sum(u**2 for u in x[meaning.d :]) - 1) for x in points)
    else:
        # It may leave out the knots, if it is rough, and points at which it is undefined but has a limit.
        assert all(
            (stated_sign, zero) == ("<>", "0") and agree(at(g, [2]) - at(g, [0]), 2) for stated_sign, g, zero in given
        )
        apart = [-at(g, [0]) for _, g, _ in given]
        assert all(any(agree(a, knot) for a in apart) for knot in knots)
        for a in (a for a in apart if not any(agree(a, knot) for knot in knots)):
            assert not is_defined(form, [a])
            assert abs(at(left, [a + 1e-12]) - at(left, [a + 1e-11])) < 1e-6

    grid = itertools.product(
        map(mpf, (-2, -1, -0.5, 0, 0.5, 1, 2) if len(variables) < 3 else (-1, 0)), repeat=len(variables)
    )
    for x in (*points, *grid) if needs or relation == "<=" else points:
        assert all(at(need, x) for need in needs) == is_defined(form, x), x
    compared = [agree(at(left, x), form(x)) for x in points if is_defined(form, x)]
    assert compared and all(compared)


def compare(file, document):
    with mpmath.workdps(60):
        statement, meaning, claim = Statement(file), Meaning(document["problem"]), document["claim"]
        stated, provided, assuming = statement.stated, "", ""
        if conditions := list(meaning.conditions()):
            provided, assuming = "admissible c /\\ ", "admissible c -> "
            for sentence, expected in zip(statement.sentences("admissible", "(c : nat -> R)"), conditions, strict=True):
                compare_sentence(statement, meaning, sentence, expected, claim["upper"] is not None)
        if stated == {"statement": ("", "forall c, ~ admissible c")}:
            assert conditions and claim["upper"] is None  # E is then infinite, so any lower bound holds.
            return
        for sentence, expected in zip(statement.sentences("bounded", "c (e : R)"), meaning.errors(), strict=True):
            compare_sentence(statement, meaning, sentence, expected, claim["upper"] is not None)
    if claim["lower"] is not None:
        assert stated.pop("at_least") == ("(E : R)", f"forall c e, {assuming}0 <= e -> bounded c e -> E <= e")
    if claim["upper"] is not None:
        assert stated.pop("at_most") == ("(E : R)", f"exists c, {provided}bounded c E")
    compare_claim(stated, claim)
    assert not stated


GENERAL = [*(name for name in TRUE if is_general(TRUE[name])), *sorted(set(SOLVED) - {"a weight with orbits"})]


@pytest.mark.parametrize("name", [name for name in GENERAL if name not in BY_CELLS])
def test_the_statement_is_the_certificates_problem_and_claim(name):
    file = theorem_coq(json.dumps(document_of(name)).encode())
    compare(file, document_of(name))
    assert re.search(r"\nTheorem theorem : statement\.\nProof\. .* Qed\.\s+Print Assumptions theorem\.\n$", file)
    assert file.count("Definition statement") == 1 and file.isascii()


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("bisection, in version 2", "exp x.", "exp x + 1/10^9."),
        ("bisection, in version 2", "x^k) 0", "x^k) 1"),
        ("bisection, in version 2", "1 - x >= 0", "1 - x > 0"),
        ("bisection, in version 2", "domain x -> ", "domain x -> x <> 0 -> "),
        ("bisection, in version 2", "domain x -> ", "domain x -> x >= 0 /\\ "),
        ("a root of zero, in version 2", "defined x /\\ ", ""),
        ("a root of zero, in version 2", "Prop := x >= 0.", "Prop := x > 0."),
        ("a quotient filled in, in version 2", " / f x", ""),
        ("two bands, in version 2", "w2 x * ", "w1 x * "),
        ("an algebraic end, in version 2", "t^2 - 2", "t^2 - 3"),
        ("a slope at a point, in version 2", "Derive (p c) 1", "p c 1"),
        ("a Hessian, in version 2", "u1^2 * ", "u2^2 * "),
        ("a convex broken line", " /\\\n  (jump (Derive_n (p c) 1) 0 >= 0)", ""),
        ("a convex broken line", "(jump (Derive_n (p c) 1) 0", "(-jump (Derive_n (p c) 1) 0"),
        ("a convex broken line", "Rmax x 0", "Rmin x 0"),
        ("a lower bound alone, with 0/0 that nothing marks", "defined x -> ", "defined x /\\ "),
        ("a mixed derivative", "(1/2)", "(1/2) + p c 0 0"),
    ],
)
def test_a_misstatement_is_noticed(name, old, new):
    file = theorem_coq(json.dumps(document_of(name)).encode())
    assert old in file[: file.index("(* -----")]
    with pytest.raises((AssertionError, ValueError)):
        compare(file.replace(old, new), document_of(name))
