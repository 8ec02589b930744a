"""Malformed files are rejected with a reason, and honest ones survive editors, mail and git."""

import json

import pytest
from cases.forgeries import VALID
from cases.malformed import MALFORMED, changed
from cases.specimens import (
    INTERVAL,
    atom,
    bounds,
    certificate,
    encoded,
    on_interval,
    problem,
    side,
    signature,
    square,
    squares,
)
from flint import fmpq, fmpz

from certify.checker import check, text
from certify.errors import Rejected

EXACT = VALID["exact"]


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_file_is_rejected_in_one_printable_line(name):
    data, reason = MALFORMED[name]
    with pytest.raises(Rejected) as caught:
        check(data)
    assert reason in str(caught.value)
    assert str(caught.value).isprintable()


def test_a_long_value_is_cut_short_in_the_reason():
    with pytest.raises(Rejected, match=r"found 'x{40}'\.\.\.$"):
        check(changed("claim/lower", "x" * 41))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_encoding_line_ends_and_key_order_do_not_matter(encoding, mark):
    source = "\r\n" + json.dumps(EXACT.certificate, indent="\t", sort_keys=True).replace("\n", "\r\n")
    assert check((mark + source).encode(encoding)) == check(EXACT.data)


@pytest.mark.parametrize("f", ["x*x", "x^02", "1*x^2*x^0", "0.25*x^2 + 3/4*x*x", "-x^2 + 002*x^2 - 0", "x^2 + x - x"])
def test_a_polynomial_may_be_written_in_many_ways(f):
    assert check(changed("problem/f", f)) == check(EXACT.data)


def test_rationals_are_read_exactly():
    read = map(text.rational, ["-0.10", "-0", "007", "-06/04", "12.5"])
    assert list(read) == [fmpq(-1, 10), 0, 7, fmpq(-3, 2), fmpq(25, 2)]


def test_long_integers_load():
    """Python's own integers refuse to be read past 4,300 digits."""
    scale = "1" + "0" * 20_000
    sides = side(1, square(scale, times=[1])), side(-1, square(scale, times=[0]))
    claim = {**bounds(scale, scale), "value": scale, "minimal_polynomial": [1, -77]}
    lower = signature(atom("1", 1, f"1/{scale}"))
    document = certificate(problem(f"{scale}*x", -1, INTERVAL), claim, "0", squares(on_interval(*sides)), lower)
    assert check(encoded(document).replace(b"-77", f"-{scale}".encode())).minimal_polynomial == (1, -(10**20_000))


def test_a_number_may_have_as_many_digits_as_the_limit():
    assert text.rational("-" + "9" * 200_000) == 1 - fmpz(10) ** 200_000
