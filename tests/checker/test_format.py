"""docs/format.md says what the checker does."""

import re
from pathlib import Path

import pytest
from flint import fmpq

from certify.checker import check, limits
from certify.problem import budget

PAGE = (Path(__file__).parents[2] / "docs" / "format.md").read_text("utf-8")
ROWS = {
    "bytes in the file": limits.MAX_BYTES,
    "characters `,`": limits.MAX_PUNCTUATION,
    "digits in": limits.MAX_DIGITS,
    "terms of a polynomial": limits.MAX_TERMS,
    "total degree": limits.MAX_DEGREE,
    "variables |": limits.MAX_VARIABLES,
    "characters in a variable's name": limits.MAX_NAME,
    "directions": limits.MAX_DIRECTIONS,
    "degree of a root's": limits.MAX_ROOT_DEGREE,
    "variables in `split`": limits.MAX_SPLIT,
    "members of one orbit": limits.MAX_ORBIT,
    "work, in": budget.BASE_WORK,
    "more work": budget.WORK_PER_BYTE,
    "bits that one step": budget.MAX_STEP_BITS,
    "bits that are kept": budget.MAX_HELD_BITS,
    "bits of precision for a sign": limits.MAX_PRECISION,
    "bits of precision for a `nearby`": limits.MAX_WORKING_PRECISION,
}


def test_the_certificate_to_check_by_hand_is_valid():
    (example,) = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)
    theorem = check(example.encode())
    assert (str(theorem.problem.f), theorem.problem.degree, theorem.value) == ("x^2", 1, fmpq(1, 2))


@pytest.mark.parametrize("start", ROWS)
def test_a_limit_is_stated_as_it_is_enforced(start):
    (row,) = (line for line in PAGE.splitlines() if line.startswith(f"| {start}"))
    base, _, exponent = row.split("|")[2].split()[0].replace(",", "").partition("^")
    assert int(base) ** int(exponent or 1) == ROWS[start]
