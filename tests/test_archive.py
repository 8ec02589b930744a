"""The archive in certificates/: every file proves its claim to both checkers, and the index says just that."""

from fractions import Fraction

import pytest
from cases.reference import PAPER, encloses
from harness.archive_script import archive, lines_in

import certify

FILES = {file.relative_to(archive.FOLDER).as_posix(): file for file in sorted(archive.FOLDER.rglob("*.json"))}
INDEX = (archive.FOLDER / archive.INDEX).read_text("utf-8")
LINES = lines_in(INDEX)
REFERENCE = {f"{entry['domain']}-{'-'.join(map(str, entry['k']))}.json": entry for entry in PAPER}
# Xu's formula for k = (1, ..., 1) on the simplex gives one over these.
XU = {3: 72, 4: 896, 5: 14400, 6: 283392, 7: 6598144, 8: 177373184}


def lower_bound(name):
    return certify.verify(archive.FOLDER / name, fast=True).lower


@pytest.mark.parametrize("name", FILES)
def test_each_certificate_verifies_and_has_its_line_in_the_index(name):
    result = certify.verify(FILES[name])
    assert result.checkers == ("package", "standalone")
    assert result.upper - result.lower <= result.upper / 10**archive.DIGITS
    assert archive.line_of(name, result, lower_bound) == LINES[name]
    if entry := REFERENCE.get(name):
        assert encloses(result.lower, result.upper, entry["value"])
        assert entry["degree"] == (result.minimal_polynomial and len(result.minimal_polynomial) - 1)
        assert entry["minimal_polynomial"] in (None, list(result.minimal_polynomial or ()))


@pytest.mark.parametrize(("d", "inverse"), XU.items())
def test_the_product_of_all_variables_has_xus_value(d, inverse):
    assert LINES[f"simplex{'-1' * d}.json"].form == f"`{Fraction(1, inverse)}`"


def test_the_index_is_current_and_no_entry_is_missing():
    assert set(LINES) == set(FILES) >= {*archive.entries_by_name(), *archive.series_by_name(), *REFERENCE}
    assert archive.index_text(LINES) == INDEX


def test_the_archive_stays_small():
    assert sum(file.stat().st_size for file in FILES.values()) < 30_000_000
