"""A problem is classical only if version 1 can state all of it."""

from dataclasses import fields, replace

import pytest
from harness.written import written

from certify.problem.statement import Piece, Problem

CLASSICAL = Problem(("x",), written("x^3"), 1, (Piece((written("1 - x^2"),)),), least=True)


@pytest.mark.parametrize("name", [field.name for field in fields(Problem)[6:]])
def test_any_field_that_version_1_lacks_counts(name):
    assert CLASSICAL.is_classical
    assert not replace(CLASSICAL, **{name: written("2")}).is_classical


@pytest.mark.parametrize("change", [{"f": written("exp(x)")}, {"domain": (Piece((written("pi - x^2"),)),)}])
def test_the_data_must_be_rational_polynomials(change):
    assert not replace(CLASSICAL, **change).is_classical
