"""The limits of the specification, on both sides of each, and files that are short but cost too much."""

import os

import pytest
from referee.checkers import by_package, by_script, encoded, run_script, verify
from specimens import (
    INTERVAL,
    VALID,
    atom,
    block,
    bounds,
    cell,
    certificate,
    exactly,
    lemma,
    piece,
    point_proof,
    problem,
    root,
    side,
    signature,
    square,
    squares,
)


def trivial(f="0", degree=0, variables="x", least=False, **more):
    """The claim E >= 0, which holds whatever the problem."""
    posed = problem(f, degree, piece(), variables=variables, least=least)
    return certificate(posed, bounds("0"), lower=point_proof(["0"] * len(variables), **more))


def names(d):
    return [f"x{i}" for i in range(d)]


def with_blocks(*blocks, constraints=("1 + x", "1 - x")):
    upper = squares(cell(constraints, [("-1", "1")], side(1, *blocks)))
    return certificate(problem("x", 0, INTERVAL), bounds(upper="1"), "0", upper)


# Each is the limit, and a certificate of a given size.
SIZES = {
    "digits of a decimal": (200_000, lambda n: trivial("0." + "0" * (n - 1))),
    "digits of a denominator": (200_000, lambda n: trivial("1/" + "1".zfill(n))),
    "digits of an exponent": (200_000, lambda n: trivial("x^" + "1".zfill(n))),
    "degree of a term": (1000, lambda n: trivial(f"x^{n - 1}*x")),
    "stars in a term": (1000, lambda n: trivial("1" + "*x^0" * n)),
    "degree": (1000, lambda n: trivial(degree=n)),
    "variables": (32, lambda n: trivial(variables=names(n))),
    "characters in a name": (100, lambda n: trivial(variables=["x" * n])),
    "directions, 177,099 and then 230,229": (19, lambda n: trivial(degree=5, variables=names(n), least=True)),
    "degree of a root": (256, lambda n: trivial(root=root(f"_t^{n} - 2", "1", "2"))),
}


@pytest.mark.parametrize("name", SIZES)
def test_both_checkers_draw_a_limit_in_the_same_place(name):
    most, build = SIZES[name]
    for checker in (by_script, by_package):
        assert checker(encoded(build(most))).valid
        assert "limit" in checker(encoded(build(most + 1))).text


def test_very_long_integers_load(tmp_path):
    n = 10**20_000 + 1
    value = "1" + "0" * 19_999 + "1"
    sides = side(1, square(value, times=[1])), side(-1, square(value, times=[0]))
    document = certificate(
        problem(f"{value}*x", 0, INTERVAL),
        exactly(value, minimal=[1, -n]),
        "0",
        squares(cell(["1 + x", "1 - x"], [("-1", "1")], *sides)),
        signature(atom("1", 1), atom("-1", -1)),
    )
    (tmp_path / "long.json").write_bytes(encoded(document))
    run = run_script(tmp_path)
    assert run.returncode == 0 and f"[1, -{value}]" in run.stdout


def test_no_product_within_the_limits_carries_an_exponent_into_the_next_variable():
    assert 2**verify.WIDTH > 2**23 * 1000 + 2 * 1000
    # With 24 bits for each exponent, (x^512)^32768 would pass for y, and so prove y >= 0 on the square.
    constraints = ["x^512", "1 + x", "1 - x", "1 + y", "1 - y"]
    false_lemma = lemma("y", square("1", times=[0] * 2**15))
    sides = side(1, square("1", times=[4])), side(-1, square("1", times=[5]))
    upper = squares(cell(constraints, [("-1", "1")] * 2, *sides, lemmas=[false_lemma]))
    forged = certificate(problem("y", 0, piece(*constraints), variables="xy"), bounds(upper="1/2"), "1/2", upper)
    assert by_script(encoded(forged)).text == "a lemma differs from its sum"


COSTLY = {
    "a long multiplier": lambda: with_blocks(square("1", times=[0] * 50_000)),
    "coprime denominators": lambda: trivial(" + ".join(f"1/{10**400 + n}*x^{n % 1000}" for n in range(3000))),
    "a high power of a long number": lambda: certificate(
        problem("x^1000", 0, piece()), bounds("1"), lower=signature(atom("9" * 100_000, 1))
    ),
    "a dense square": lambda: with_blocks(
        block([], [" + ".join(f"{'7' * 2000}*x^{n}" for n in range(1000))], ("1", "1"))
    ),
}


@pytest.mark.skipif(os.name != "posix", reason="needs a timer")
@pytest.mark.parametrize("name", COSTLY)
def test_a_costly_file_is_given_up_and_the_next_is_checked(tmp_path, name):
    (tmp_path / "a.json").write_bytes(encoded(COSTLY[name]()))
    (tmp_path / "b.json").write_bytes(VALID["exact"].data)
    run = run_script(tmp_path, "--seconds=1")
    assert (run.returncode, run.stderr) == (1, "")
    assert "a.json: REJECTED: past the limit of time" in run.stdout and "b.json: valid" in run.stdout
