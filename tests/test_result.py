import json
import os
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
import sympy
from cases.specimens import VALID

from certify import InputError, Result


def result_of(name):
    return Result.from_certificate(VALID[name].data)


@pytest.mark.parametrize("name", VALID)
def test_every_view_agrees_with_the_true_error(name):
    result, error = result_of(name), VALID[name].error
    record = json.loads(json.dumps(result.as_json()))
    assert record["lower"] is None or Fraction(record["lower"]) == result.lower <= error
    assert record["upper"] is None or Fraction(record["upper"]) == result.upper >= error
    assert (result.status == "short") == (result.value is None) == (None in (result.lower, result.upper))
    assert (result.status == "exact") == (result.exact is not None) == (record["value"] is not None)
    assert ("proved, exact" in str(result)) == (result.status == "exact")
    assert result.status in result._repr_latex_()
    if result.status == "exact":
        assert sympy.sympify(record["value"]) == result.exact
        assert abs(result.exact.evalf(60) - sympy.Rational(error)) < 1e-50
        assert abs(mpmath.fsub(result.value, mpmath.fdiv(error.numerator, error.denominator, dps=60))) < 1e-35
    if result.upper is not None:
        assert sympy.expand(sympy.sympify(record["polynomial"]) - result.polynomial) == 0
        assert sympy.expand(result.polynomial + result.approximant - sympy.sympify(record["problem"]["f"])) == 0


@pytest.mark.parametrize("name", [name for name in VALID if "value" in VALID[name].certificate["claim"]])
def test_an_exact_signature_equioscillates(name):
    result = result_of(name)
    assert abs(sum(atom.weight for atom in result.signature) - (result.exact != 0)) < 1e-30
    assert len({atom.point for atom in result.signature}) == len(result.signature)
    for atom in result.signature:
        value = result.polynomial.subs(dict(zip(sympy.symbols(result.variables), atom.point)))
        assert abs(sympy.N(value - atom.sign * result.exact, 50)) < 1e-30


def test_families_are_expanded_and_mirror_images_merged():
    atoms = result_of("family").as_json()["signature"]
    assert [(atom["point"][0][:9], atom["sign"], atom["weight"]) for atom in atoms] == [
        ("-1", 1, "0.125"),
        ("-0.707106", -1, "0.25"),
        ("0", 1, "0.25"),
        ("0.7071067", -1, "0.25"),
        ("1", 1, "0.125"),
    ]


def test_padding_and_nodes_are_not_shown():
    assert [atom.point for atom in result_of("enclosure with padding").signature] == [(-1,), (Fraction("0.001"),), (1,)]
    assert [(atom.point, atom.weight) for atom in result_of("interpolation").signature] == [((-1,), 1)]


@pytest.mark.parametrize("name", ["E", "I", "N", "S"])
def test_a_variable_is_a_plain_symbol_whatever_its_name(name):
    text = re.sub(r"\bx\b", name, VALID["exact"].data.decode())
    assert Result.from_certificate(text.encode()).polynomial == sympy.Symbol(name) ** 2 - sympy.Rational(1, 2)


def test_a_result_survives_pickling():
    proved = result_of("field")
    for result in (proved, Result(proved.problem, None, None, "the solver failed")):
        assert pickle.loads(pickle.dumps(result)).as_json() == result.as_json()


def test_what_the_release_pickled_still_loads():
    found = pickle.loads((Path(__file__).parent / "pickles" / "0.1.0.pickle").read_bytes())
    assert found["exact"].exact == 3 - 2 * sympy.sqrt(2)
    assert (found["nothing"].problem, found["nothing"].shortfall) == (found["exact"].problem, "the solver failed")
    assert {(atom.sign, round(atom.point[0], 30)) for atom in found["signature"]} == {
        (atom.sign, round(atom.point[0], 30)) for atom in found["exact"].signature
    }
    assert found["location"] == found["exact"].location
    assert found["verdict"] and found["verdict"].result.exact == sympy.Rational(1, 2)


LONG_NUMBERS = """
import pickle, sys, certify
assert sys.get_int_max_str_digits() == 4300
for keys in ({"f": "1e4400*x^2"}, {"f": "x^2/(10^4400 + 1)", "exact": False}):
    result = certify.solve(**{"domain": "[-1,1]"} | keys)
    shown = str(result), repr(result), result.latex(), result._repr_markdown_(), result.as_json()
    used = result.exact, result.polynomial, result.basis, result.coefficients, result.float_coefficients
    result.p(0), result.residual(0), result.plot(), pickle.loads(pickle.dumps(result))
    print(repr(result).split(": ")[-1])
assert sys.get_int_max_str_digits() == 4300
"""


def test_long_integers_are_shown_where_python_refuses_to_print_them():
    done = subprocess.run([sys.executable, "-X", "utf8", "-c", LONG_NUMBERS], capture_output=True, encoding="utf-8")
    assert done.stderr == ""
    first, second = done.stdout.splitlines()
    assert first == "E = 5e4399 (exact)>"
    assert second.startswith("E = 5e-4401 ± ")


@pytest.mark.parametrize("name", [name for name in VALID if VALID[name].certificate["claim"]["upper"]])
def test_the_coefficients_combine_the_basis_to_the_approximant(name):
    result = result_of(name)
    record, point = result.as_json(), dict(zip(result.symbols, (0.25, 0.5, 0.125)))
    exact = sum(z * b for z, b in zip(result.coefficients, result.basis, strict=True))
    listed = sum(Fraction(z) * sympy.sympify(b) for z, b in zip(record["coefficients"], record["basis"], strict=True))
    assert sympy.expand(exact - result.approximant) == 0
    assert float(sympy.S(listed).subs(point)) == pytest.approx(result.p(*point.values()), abs=1e-15)
    assert list(result.float_coefficients) == pytest.approx(list(map(float, result.coefficients)), rel=1e-15)


def test_a_repr_is_one_short_line():
    shown = "<Result for x on {x >= 0, x^2 <= 2} by degree <= 0: E = 0.7071067811... (exact)>"
    assert repr(result_of("field")) == shown


def test_saving_writes_the_verified_bytes_or_says_why_not(tmp_path):
    result = result_of("exact")
    assert result.save(tmp_path / "a.json").read_bytes() == VALID["exact"].data
    assert result.save(tmp_path).read_bytes() == VALID["exact"].data
    with pytest.raises(InputError, match="folder does not exist"):
        result.save(tmp_path / "missing" / "a.json")
    with pytest.raises(InputError, match="nothing was proved"):
        Result(result.problem, None, None).save(tmp_path)
    assert len(os.listdir(tmp_path)) == 2
