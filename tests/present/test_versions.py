"""A problem that is proved in version 2 and in version 3 has the same E, and is shown and judged alike in both."""

import json
import pickle
from functools import cache

import pytest
import sympy
from cases.specimens_3 import VALID_3
from referee.checkers import by_script

import certify
from certify.provers.relaxation.writers import on_orbits

PROBLEMS = {
    "a weight that changes its sign": {"f": "x^2*y", "domain": "(x-10)^2+y^2<=1", "degree": 2, "weight": "x-10"},
    "a negative weight, and least": {"least": 3, "d": 2, "domain": "ball", "weight": "-2"},
    "all three keys": {"f": "x^2*y", "domain": "simplex", "degree": "x:1,y:1", "parity": "even", "weight": "1+x"},
    "a node outside": {"f": "x^2+y^2", "domain": "ball", "degree": 1, "weight": "x-3/2", "interpolate": "(2,0)"},
    "an empty piece": {"f": "x^2*y", "domain": "x^2+y^2<=1 or x^2+y^2<=-1", "degree": 2, "parity": "even"},
    "an unused variable": {"f": "x^3", "vars": "x,y", "domain": "hypercube", "degree": "x:2,y:1"},
    "a curve": {"f": "x*y", "domain": "x^2+y^2=3", "degree": 1, "weight": "x"},
}
DOUBLED = {"f": "x^2*y", "domain": "ball", "degree": 2, "weight": "2"}
UNMET = {"f": "x^2+1", "vars": "x,y", "domain": "ball", "degree": 1, "parity": "odd", "interpolate": "(0,0)"}


def in_version(version, function, **keys):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(on_orbits, "FEW_MEMBERS", 0 if version == 3 else 10**9)
        return function(**keys)


@cache
def solved(name, version):
    result = in_version(version, certify.solve, **PROBLEMS[name])
    assert json.loads(result.certificate)["version"] == version and by_script(result.certificate).valid
    return result


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_theorem_is_the_same(name):
    old, new = solved(name, 2), solved(name, 3)
    for key in ("status", "value", "minimal_polynomial", "variables", "basis", "problem"):
        assert old.as_json()[key] == new.as_json()[key], key
    assert str(old).split("\n\n")[:2] == str(new).split("\n\n")[:2]
    assert old.latex().split("This error is attained")[0] == new.latex().split("This error is attained")[0]
    assert "Chebyshev polynomial" not in str(new) and "Least polynomial" not in str(new)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_point_has_the_sign_of_the_weighted_error(name):
    result = solved(name, 3)
    weight = sympy.lambdify(result.symbols, sympy.sympify(PROBLEMS[name].get("weight", "1")))
    assert result.signature
    for atom in result.signature:
        x = list(map(float, atom.point))
        assert weight(*x) * result.residual(*x) == pytest.approx(atom.sign * float(result.value))


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_coefficients_are_those_of_the_basis(name):
    result = solved(name, 3)
    x = dict(zip(result.symbols, (0.3, 0.7), strict=True))
    values = [float(member.subs(x)) for member in result.basis]
    assert result.float_coefficients @ values == pytest.approx(result.p(*x.values()))


def test_the_box_of_a_picture_holds_the_domain():
    layout = solved("a weight that changes its sign", 3).proved.layout
    (left, right), (bottom, top) = layout.box
    assert layout.holds_domain and 8 < left <= 9 and 11 <= right < 12 and bottom <= -1 and top >= 1


def test_a_result_is_the_same_after_a_pickle():
    result = solved("all three keys", 3)
    assert pickle.loads(pickle.dumps(result)).as_json() == result.as_json()


@pytest.mark.parametrize("version", [2, 3])
def test_a_verdict_does_not_call_e_the_maximum_of_the_unweighted_error(version):
    verdict = in_version(version, certify.check, **DOUBLED, P="x^2*y - y/4")
    assert str(verdict) == "P is optimal: the error of f - P is exactly E"
    assert json.loads(verdict.result.certificate)["version"] == version
    verdict = in_version(version, certify.check, **DOUBLED, P="x^2*y - y/3")
    assert verdict.verdict == "not optimal" and "of the domain, the error exceeds" in verdict.reason


def test_nor_the_maximum_in_another_norm():
    verdict = certify.check(f="x^2", domain="[-1,1]", degree=1, norm=2, P="x^2 - 1/3")
    assert str(verdict) == "P is optimal: the error of f - P is exactly E"


@pytest.mark.parametrize("version", [2, 3])
def test_a_node_that_no_approximant_meets_is_refused(version):
    with pytest.raises(certify.InputError, match="no approximant meets the conditions"):
        in_version(version, certify.solve, **UNMET)
    assert "it differs from f at (0, 0)" in in_version(version, certify.check, **UNMET, approximant="x").reason


@pytest.mark.parametrize("name", VALID_3)
def test_a_file_that_the_product_would_not_write_is_shown_with_its_keys(name):
    result, stated = (
        certify.Result.from_certificate(VALID_3[name].data, fast=True),
        VALID_3[name].certificate["problem"],
    )
    assert result.as_json()["problem"].keys() == stated.keys()
    assert ("with the weight" in str(result)) == ("|w (f - p)|" in result.latex()) == ("weight" in stated)
