"""An expression for each set."""

import pytest

from certify.errors import InputError
from certify.problem.statement import on_piece
from certify.problem.writing import expression_text
from certify.reading import read_keys


def cases(f, **keys):
    problem = read_keys({"f": f, "degree": 2} | keys).problem
    weight = problem.weight or problem.domain[0].constraints[0].context().constant(1)
    return {
        ", ".join(map(expression_text, (on_piece(problem.f, i), on_piece(weight, i), *piece.constraints)))
        for i, piece in enumerate(problem.domain)
    }


def test_the_domain_is_the_union_or_is_cut():
    assert cases("x on [0,1] or [2,3]; 0 on [-2,-1]") == {
        "x, 1, x, -x + 1",
        "x, 1, x - 2, -x + 3",
        "0, 1, x + 2, -x - 1",
    }
    assert cases("0 on x<=0; x on x>=0; 7 on x>=9", domain="[-1,pi]") == {"0, 1, x + 1, -x", "x, 1, x, pi() - x"}


def test_a_weight_on_the_same_sets_goes_case_by_case():
    found = cases("x on [0,1]; 1 on [-1,0]", weight="2 on [0,1]; 3 on [-1,0]")
    assert found == {"x, 2, x, -x + 1", "1, 3, x + 1, -x"}
    assert found == cases("x on [0,1]; 1 on [-1,0]", weight="3 on [-1,0]; 2 on [0,1]")


def test_a_weight_on_other_sets_cuts_again():
    found = cases("x on [0,2]; 0 on [3,4]", weight="2 on x<=1; 3 on x>=1")
    assert found == {"x, 2, x, -x + 1", "x, 3, x - 1, -x + 2", "0, 3, x - 3, -x + 4"}


@pytest.mark.parametrize(
    ("f", "domain", "cause"),
    [
        ("0 on x<=0; x on x>=1e-30", "[-1,1]", "do not cover"),
        ("0 on x^2<=2; x on x>=1.415", "[0,2]", "do not cover"),
        ("0 on x+y<=1; x on x>=1/2; y on y>=0.5001", "[0,1]^2", "do not cover"),
        ("1 on x^2+y^2<=1/4; 0 on x^2+y^2>=1/2", "square", "do not cover"),
        ("x on [0,1], 0 on [2,3]", None, "semicolon"),
        ("x on [0,1]; 0", None, "needs its set"),
        ("x on x<0; 0 on x>=0", "ball", "strict"),
        ("x on", None, "set is missing"),
    ],
)
def test_a_fault_is_named(f, domain, cause):
    with pytest.raises(InputError, match=cause):
        cases(f, domain=domain)


def test_sets_that_just_cover_are_read():
    assert len(cases("0 on x+y<=1; x on x>=1/2; y on y>=1/2", domain="[0,1]^2")) == 3
