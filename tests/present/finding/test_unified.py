"""Whichever version a theorem has, its coefficients and weighted points mean the same."""

import re
from pathlib import Path

import pytest

from certify import Result, present
from certify.present.finding.approximant import rounded_coefficients
from certify.present.values.constants import constant_value, point_value
from certify.present.values.decimals import fraction, rational

TESTS = Path(__file__).parents[2]
DIGITS = 60


@pytest.mark.parametrize("name", ["frozen/exact-field", "frozen/families", "frozen/families-field", "frozen-2/weight"])
def test_the_error_at_each_point_is_E_with_the_sign_of_its_weight(name):
    theorem = Result.from_certificate((TESTS / f"{name}.json").read_bytes(), fast=True).proved
    problem, z = theorem.problem, map(rational, rounded_coefficients(theorem, DIGITS))
    error = (problem.f - sum(c * v for c, v in zip(z, problem.directions()))) * (problem.weight or 1)
    assert len(theorem.points) > 1
    for each in theorem.points:
        value = fraction(error(*map(rational, point_value(each.point, DIGITS))))
        sign = 1 if constant_value(each.weight, DIGITS) > 0 else -1
        assert abs(sign * value / theorem.upper - 1) < 1e-10


def test_one_file_knows_the_versions():
    folder = Path(present.__file__).parent
    asks = re.compile(r"theorem\.(approximant|signature|padding|contacts)\b|\[.version.\]")
    files = [*folder.rglob("*.py"), folder.parent / "result.py", *(folder.parent / "sweep").glob("*.py")]
    assert [file.name for file in files if asks.search(file.read_text("utf-8"))] == ["unified.py"]
