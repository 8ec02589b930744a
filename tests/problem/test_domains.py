"""The named domains have their usual constraints, and no other set gets their names."""

import pytest

from certify.problem.domains import domain_name
from certify.reading import read_keys


@pytest.mark.parametrize(
    ("domain", "name"),
    [
        ("x>=0, 3y>=0, x+y<=1, 0<=0", "simplex"),
        ("|x|+|y|<=1", "cross-polytope"),
        ("2x^2+2y^2<=2", "ball"),
        ("[-1,1]^2", "hypercube"),
        ("1=x^2+y^2", "sphere"),
        ("x>=0, y>=0", None),
        ("x^2+y^2<=1, x>=0", None),
        ("x^2+y^2<=1 or [2,3]^2", None),
        ("x^2+y^2<=1, x<=sqrt(2)/2", None),
    ],
)
def test_a_set_is_named_by_its_constraints(domain, name):
    assert domain_name(read_keys({"f": "x*y", "domain": domain}).problem) == name
