"""Statements with errors of their own, splines that jump, or a table, are read back and compared with the problem.

For some fixed coefficients, each side lists the value of every form at every point of a grid where it is asked for.
The grid holds the knots and the ends of the sets, so the two lists differ if one side of a knot is lost or gained.
"""

import json
from functools import partial
from itertools import product

import mpmath
import pytest
from coq.meaning import Meaning, Statement, derivative
from coq.reading import compare_claim, joined, value
from coq.samples import BY_CELLS, SOLVED, TRUE, document_of
from mpmath import mpf

from certify.coq import theorem_coq

NUDGE = mpf(2) ** -20


def grid(d):
    return product([mpf(k) / (4 // d) for k in range(-5 // d, 5 // d + 2)], repeat=d)


def entry(relation, point, number):
    return relation, tuple(map(float, point)), round(float(number), 9)


def stated_values(statement, sentences):
    for sentence in sentences:
        variables, premises = (), []
        if sentence[0] == "forall":
            _, variables, sentence = sentence
        while sentence[0] == "->":
            _, premise, sentence = sentence
            premises.append(premise)
        *needs, (sign, left, right) = joined(sentence, "/\\")
        assert right == ("e" if sign == "<=" else "0")
        for x in grid(len(variables)) if variables else [()]:
            names = statement.names | dict(zip(variables, x))
            if all(value(premise, names) for premise in premises):
                assert all(value(need, names) for need in needs)
                yield entry(sign, x, value(left, names))


class ByCells(Meaning):
    def cells_at(self, x):
        sides = ({sum(k < t for k in knots), sum(k <= t for k in knots)} for t, knots in zip(x, self.knots))
        return list(product(*sides))

    def places(self, pieces, at_rows):
        """Yield each piece's number, a point, the point as a sentence shows it, f, and a cell that counts there."""
        for i, piece in enumerate(pieces):
            rows = [[self.at(f"0 + {a}", ()) for a in row] for row in self.problem["data"]] if at_rows else None
            for *x, f in rows or ((*x, None) for x in grid(self.d)):
                cells = self.cells_at(x) if self.holds([piece], x) else []
                if len(cells) == 2 and self.d == 1 and not at_rows:
                    cells = [c for c in cells if self.holds([piece], [x[0] + (NUDGE if c == max(cells) else -NUDGE)])]
                of_f = (lambda _, f=f: f) if at_rows else partial(self.of_piece, "f", i)
                yield from ((i, x, () if at_rows else x, of_f, cell) for cell in cells)

    def form_on(self, form, x, f, cell):
        total = self.at(form["rest"], x)
        for term in form["terms"]:
            point = x if term["at"] is None else [self.at(a, ()) for a in term["at"]]
            g = f if term["of"] == "f" else partial(self.p, cell=self.cells_at(point)[0] if term["at"] else cell)
            total += self.at(term["factor"], x) * derivative(g, point, term["orders"])
        return total

    def error_values(self):
        problem, weight = self.problem, self.problem.get("weight")
        for i, x, shown, f, cell in self.places(problem["domain"], "data" in problem):
            w = 1 if weight is None else 1 / f(x) if weight is True else self.of_piece("weight", i, x)
            errors = [self.form_on(form, x, f, cell) for form in problem.get("error", [])]
            yield from (entry("<=", shown, abs(e)) for e in errors or [w * (f(x) - self.p(x, cell))])

    def condition_values(self):
        problem = self.problem
        for each in problem.get("subject", []):
            terms, relation, on = each["terms"], each["relation"], each["on"] or problem["domain"]
            if all(term["at"] for term in terms):
                yield entry(relation, (), self.form_on(each, (), None, None))
                continue
            at_rows = "data" in problem and (each["on"] is None or any(term["of"] == "f" for term in terms))
            knots = [] if at_rows else self.knots[0]
            order = max(term["orders"][0] for term in terms if term["of"] == "p")
            is_continuous = all(self.smooth_at(i) >= 0 for i in range(len(knots)))
            left_out = knots if is_continuous and any(order > self.smooth_at(i) for i in range(len(knots))) else []
            for _, x, shown, f, cell in self.places(on, at_rows):
                if x[0] not in left_out:
                    yield entry(relation, shown, self.form_on(each, x, f, cell))
            for i, knot in enumerate(knots):
                if order == self.smooth_at(i) + 2 and all(self.holds(on, [knot + h]) for h in (NUDGE, -NUDGE)):
                    left, right = (derivative(partial(self.p, cell=[k]), [knot], [order - 1]) for k in (i, i + 1))
                    yield entry(relation, (), self.at(terms[0]["factor"], [knot]) * (right - left))
        for cell, degree in enumerate(problem.get("cell_degrees", [])):
            for k in range(degree + 1, problem["degree"] + 1):
                yield entry("=", (), derivative(partial(self.p, cell=[cell]), [0], [k]))


def compare(file, document):
    with mpmath.workdps(60):
        statement, meaning = Statement(file), ByCells(document["problem"])
        stated, provided, assuming = statement.stated, "", ""
        assert set(stated_values(statement, statement.sentences("bounded", "c (e : R)"))) == set(meaning.error_values())
        if expected := set(meaning.condition_values()):
            provided, assuming = "admissible c /\\ ", "admissible c -> "
            assert set(stated_values(statement, statement.sentences("admissible", "(c : nat -> R)"))) == expected
    assert stated.pop("at_least") == ("(E : R)", f"forall c e, {assuming}0 <= e -> bounded c e -> E <= e")
    assert stated.pop("at_most") == ("(E : R)", f"exists c, {provided}bounded c E")
    compare_claim(stated, document["claim"])
    assert not stated


@pytest.mark.parametrize("name", sorted(BY_CELLS & {*TRUE, *SOLVED}))
def test_the_statement_is_the_certificates_problem_and_claim(name):
    compare(theorem_coq(json.dumps(document_of(name)).encode()), document_of(name))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("a row at a jump", "  (Rabs (1 - p2 c 0) <= e) /\\\n", ""),
        ("a table", "Rabs (4 - ", "Rabs (3 - "),
        ("steps", "Prop := x >= 0", "Prop := x > 0"),
        ("a slope that jumps", "Derive (p2 c)", "Derive (p1 c)"),
        ("a degree for each cell", "Derive (p1 c) 0", "p1 c 0"),
        ("values and slopes", "error_2 c x <= e", "error_1 c x <= e"),
    ],
)
def test_a_misstatement_is_noticed(name, old, new):
    document = TRUE[f"{name}, in version 3"]
    file = theorem_coq(json.dumps(document).encode())
    assert old in file[: file.index("(* -----")]
    with pytest.raises(AssertionError):
        compare(file.replace(old, new), document)
