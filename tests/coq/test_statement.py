"""The statement of a polynomial problem is read back, by code that shares nothing with the exporter, and compared with
the certificate. Each formula is evaluated as Python, whose operators bind as Coq's do."""

import itertools
import json
import re

import pytest
from cases.reference import PAPER
from coq.reading import compare_claim, definitions, number
from coq.samples import ROOT, TRUE, in_files, is_general
from sympy import QQ, ring

from certify.coq import theorem_coq

ARCHIVED = in_files(ROOT / f"certificates/{each['domain']}-{'-'.join(map(str, each['k']))}.json" for each in PAPER)
POLYNOMIAL = {name: document for name, document in (TRUE | ARCHIVED).items() if not is_general(document)}


def polynomial(text, names):
    """Return a polynomial in the certificate's syntax or in Coq's, with the names as generators in this order."""
    field, *generators = ring([f"v{i}" for i in range(len(names))], QQ)
    code = re.sub(r"[A-Za-z]\w*", lambda name: f"v[{names.index(name[0])}]", text).replace("^", "**")
    code = re.sub(r"(?<![\[\d.])(?<!\*\*)[\d.]+", lambda digits: f"n('{digits[0]}')", code)
    return field(eval(code, {"v": generators, "n": lambda digits: QQ(*number(digits).as_integer_ratio())}))


def terms(text, names):
    """Return the pairs (index of c, exponent of the monomial) that a nested sum adds up."""
    code = re.sub(r"sum_to (\d+|\(.*?\)) \(fun (\w+) =>", r"sum_to(\1, lambda \2:", text)
    code = re.sub(r"if \((.*) =\? (\d+)\)%nat then (c \[.*\]) else 0", r"\3 if \1 == \2 else []", code)
    code = re.sub(r"if \((.*)\)%bool then (.*) else 0", lambda m: f"{m[2]} if {_test(m[1])} else []", code)
    powers = "".join(rf" \* {name}\^(\w+)" for name in names)
    code = re.sub(rf"c \[([\w; ]+)\](?:{powers})?", _pair, code)
    return sorted(eval(code, {"sum_to": lambda n, term: [pair for i in range(n + 1) for pair in term(i)]}))


def _test(text):
    text = re.sub(r"Nat\.(even|odd) (\(.*?\))", lambda m: f"{m[2]} % 2 == {int(m[1] == 'odd')}", text)
    return text.replace("<=?", "<=").replace("&&", "and")


def _pair(match):
    return f"[(({match[1].replace(';', ',')},), ({''.join(f'{k},' for k in match.groups()[1:] if k)}))]"


def compare(file, document):
    stated, problem, claim = definitions(file), document["problem"], document["claim"]
    parameters, f = stated.pop("f")
    x = re.fullmatch(r"\((.*) : R\)", parameters)[1]
    names, own = x.split(), problem["variables"]
    assert len(set(names)) == len(own)
    assert not set(names) & {"c", "f", "p", "E", "R", "Rabs", *stated, *re.findall(r"fun (\w+)", stated["p"][1])}
    assert polynomial(f, names) == polynomial(problem["f"], own)

    assert stated["domain"][0] == parameters
    pieces = stated.pop("domain")[1].split(" \\/ ")
    for text, piece in zip(pieces, problem["domain"], strict=True):
        conditions = [each.rsplit(" ", 2) for each in text.strip("()").split(" /\\ ") if each != "True"]
        expected = [(g, ">=") for g in piece["inequalities"]] + [(h, "=") for h in piece["equations"]]
        assert [(polynomial(g, names), *rest) for g, *rest in conditions] == [
            (polynomial(g, own), relation, "0") for g, relation in expected
        ]

    # The directions span the polynomials of degree N, or those of degree N + 1 whose top coefficients sum to zero.
    balanced = problem["least"] or problem["degree"] == -1
    if isinstance(degree := problem["degree"], list):
        exponents = list(itertools.product(*(range(n + 1) for n in degree)))
    else:
        degree += balanced
        exponents = [k for k in itertools.product(range(degree + 1), repeat=len(own)) if sum(k) <= degree]
    if "parity" in problem and problem["degree"] != -1:
        exponents = [k for k in exponents if sum(k) % 2 == (problem["parity"] == "odd")]
    assert stated.pop("sum_to") == ("(n : nat) (term : nat -> R)", "sum_f_R0 term n")
    assert stated["p"][0] == f"(c : list nat -> R) {parameters}"
    assert terms(stated.pop("p")[1], names) == [(k, k) for k in exponents]
    conditions = stated.pop("admissible")[1].split(" /\\ ") if "admissible" in stated else []
    provided, assuming = ("admissible c /\\ ", "admissible c -> ") if conditions else ("", "")
    if balanced:
        top_sum, zero = conditions.pop(0).rsplit(" = ", 1)
        assert (terms(top_sum, names), zero) == ([(k, ()) for k in exponents if sum(k) == degree], "0")
    for condition, node in zip(conditions, problem["interpolate"], strict=True):
        point = re.fullmatch(r"p c (.*) = f \1", condition)[1].split()
        assert [number(each.strip("()")) for each in point] == list(map(number, node))
        assert all(each.isdigit() or each[0] + each[-1] == "()" for each in point)

    error = f"f {x} - p c {x}"
    if "weight" in problem:
        assert stated["weight"][0] == parameters
        assert polynomial(stated.pop("weight")[1], names) == polynomial(problem["weight"], own)
        error = f"weight {x} * ({error})"
    assert stated.pop("error") == (f"c {parameters}", f"Rabs ({error})")
    if claim["lower"] is not None:
        assert stated.pop("at_least") == ("(E : R)", f"forall c, {assuming}exists {x}, domain {x} /\\ error c {x} >= E")
    if claim["upper"] is not None:
        assert stated.pop("at_most") == ("(E : R)", f"exists c, {provided}forall {x}, domain {x} -> error c {x} <= E")
    compare_claim(stated, claim)
    assert not stated


@pytest.mark.parametrize("name", POLYNOMIAL)
def test_the_statement_is_the_certificates_problem_and_claim(name):
    document = POLYNOMIAL[name]
    file = theorem_coq(json.dumps(document).encode())
    compare(file, document)
    assert re.search(r"\nTheorem theorem : statement\.\nProof\. .* Qed\.\s+Print Assumptions theorem\.\n$", file)
    assert file.count("Definition statement") == 1 and file.isascii()


def test_all_the_papers_entries_are_of_a_covered_kind():
    assert len(ARCHIVED) == 21


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("exact", ":= x^2.", ":= x^3."),
        ("exact", "1 - x >= 0", "1 - x = 0"),
        ("exact", "2 * E - 1", "2 * E + 1"),
        ("average", "(1 - k1)", "1"),
        ("average", "y^k2", "y^k1"),
        ("least", "=? 1", "=? 0"),
        ("interpolation", "p c 2 = f 2", "p c 3 = f 3"),
        ("upper bound alone", "at_most (0.5)", "at_most (0.6)"),
    ],
)
def test_a_misstatement_is_noticed(name, old, new):
    file = theorem_coq(json.dumps(TRUE[name]).encode())
    assert old in file
    with pytest.raises(AssertionError):
        compare(file.replace(old, new), TRUE[name])
