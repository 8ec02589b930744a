"""The pieces of a polygon, or of a set with abs, max and min, hold just its points."""

import random
from fractions import Fraction

import pytest
from flint import arb, fmpq

from certify.errors import InputError
from certify.problem.balls import enclose
from certify.problem.expression import expanded, is_algebraic
from certify.reading import read_keys

# No line through two points of a small grid meets one of these.
SAMPLE = [(fmpq(i, 2) + fmpq(1, 101), fmpq(j, 2) + fmpq(1, 1009)) for i in range(-1, 9) for j in range(-1, 9)]


def pieces(text):
    return read_keys({"f": "x*y", "domain": text}).problem.domain


def cover_count(domain, point):
    return sum(all(g(*point) >= 0 for g in piece.constraints) for piece in domain)


def winding(vertices, point):
    """Count the signed crossings of the ray to the right of the point."""
    x, y = (Fraction(int(t.p), int(t.q)) for t in point)
    sides = zip(vertices, vertices[1:] + vertices[:1])
    return sum((d > y) - (b > y) for (a, b), (c, d) in sides if b != d and a + (c - a) * (y - b) / (d - b) > x)


def test_the_pieces_of_a_random_polygon_hold_each_inner_point_once():
    chance, counts = random.Random(1), []
    for _ in range(250):
        vertices = [(chance.randrange(5), chance.randrange(5)) for _ in range(chance.randint(4, 7))]
        try:
            domain = pieces(f"polygon({vertices})")
        except InputError as error:
            assert "itself" in str(error) or "one line" in str(error)
            continue
        assert [cover_count(domain, x) for x in SAMPLE] == [abs(winding(vertices, x)) for x in SAMPLE]
        counts.append(len(domain))
    assert {1, 2, 3} <= set(counts)


def test_an_l_shape_has_two_pieces():
    assert len(pieces("polygon((0,0), (2,0), (2,1), (1,1), (1,2), (0,2))")) == 2


@pytest.mark.parametrize("n", [3, 5, 6, 7, 8])
def test_a_regular_polygon_is_one_algebraic_piece(n):
    (piece,) = pieces("polygon(" + ",".join(f"(cos({2 * k}pi/{n}), sin({2 * k}pi/{n}))" for k in range(n)) + ")")
    assert len(piece.inequalities) == n and all(map(is_algebraic, piece.inequalities))
    for k in range(n):
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * k, n))
        values = [enclose(expanded(g), [cosine, sine]) for g in piece.inequalities]
        assert sum(value > 0 for value in values) == n - 2 and sum(value.contains(0) for value in values) == 2


@pytest.mark.parametrize(
    "g",
    [
        "2 - abs(x-2) - abs(y-2)",
        "abs(abs(x-2) - 1) - abs(y-2)/2",
        "abs(x-1)*abs(y-2) - 1",
        "min(x, y, 3-x) - max(x-2, 1-y)*(y-1)",
        "3 - abs(x-2)**3 - abs(y-1)**2",
        "(1 - max(x,y))**2 - 2*min(x, abs(y-3))",
    ],
)
def test_kinks_are_cut_without_changing_the_set(g):
    domain = pieces(f"{g} >= 0")
    assert [cover_count(domain, x) > 0 for x in SAMPLE] == [eval(g, {"x": x, "y": y}) >= 0 for x, y in SAMPLE]
