import pytest

from certify.present.formulas.description import statement
from certify.reading import read_words


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("k=2,1,1 domain=S", "x1^2*x2*x3 on the simplex by degree <= 3"),
        ("k=0,2 domain=ball", "x2^2 on the disc in (x1, x2) by degree <= 1"),
        ("f=x*y domain=[0,4]x[-1,2] degree=0", "x*y on [0, 4]x[-1, 2] in (x, y) by degree <= 0"),
        ("f=x domain=[-1,1] degree=-1", "x on [-1, 1] by the zero polynomial"),
        ("f=x*y domain=1/4<=x^2+y^2<=1", "x*y on {x^2 + y^2 >= 1/4, x^2 + y^2 <= 1} by degree <= 1"),
        ("f=x^2 domain=[0,1] interpolate=(0)", "x^2 on [0, 1] by degree <= 1, interpolating at (0)"),
        (
            "least=3 d=3 domain=ball",
            "the least polynomial of degree 3 on the ball in (x1, x2, x3) whose top coefficients sum to 1",
        ),
    ],
)
def test_the_problem_is_repeated_as_understood(words, phrase):
    assert statement(read_words(words.split()).problem) == phrase


def test_a_long_polynomial_is_abridged():
    phrase = statement(read_words(["f=T(40,x)", "domain=[-1,1]"]).problem)
    assert len(phrase) < 200
    assert phrase.endswith("... on [-1, 1] by degree <= 39")
