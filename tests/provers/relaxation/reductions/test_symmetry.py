"""A symmetry is used only if it keeps the weight, the space and the conditions."""

import shlex

import pytest

from certify.problem.requirements import requirements
from certify.provers.relaxation.reductions import Reduced
from certify.provers.relaxation.reductions.lifting import Lifting
from certify.provers.relaxation.reductions.lifting.survey import survey
from certify.provers.relaxation.settings import Settings
from certify.reading import read_words
from certify.stopwatch import Stopwatch


@pytest.mark.parametrize(
    ("words", "free", "sides"),
    [
        ("f=x^2*y^2 weight=2", 2, 2),  # 1 and x^2 + y^2
        ("f=x^2*y^2 weight=2+x", 4, 2),  # Only the flip of y is left.
        ("f=x^2*y^2 subject=p(1,0)=0", 3, 2),
        ("f=x^2*y^2 subject=p(1,1/2)=0", 5, 2),
        ("f=x^2*y weight=2", 1, 1),  # The flip of y exchanges the two signs.
        ("f=abs(x)+abs(y)", 2, 2),  # One quadrant stands for all four.
        ("f=x^2*y^2 knots=x:0 smooth=1", 3, 2),
        ("f=x^2*y^2 knots=x:1/2 smooth=1", 5, 4),
    ],
)
def test_the_coefficients_and_requirements_that_are_left(words, free, sides):
    problem = read_words(shlex.split(f"{words} degree=2 domain=[-1,1]^2")).problem
    derived = requirements(problem)
    reduced = Reduced(problem, Lifting(derived, survey(derived, Settings(10, None, Stopwatch())), 10).forms)
    assert (len(reduced.space.directions), len(reduced.requirements)) == (free, sides)
