"""One certificate of each kind, as release 0.1.0 wrote it. The two with one bound are `lemmas` less the other.

Never regenerate these files or their hashes: they hold later releases to reading version 1 of the format.
"""

from hashlib import sha256
from pathlib import Path

import pytest

from certify.checker import check, text

FOLDER = Path(__file__).parents[1] / "frozen"
# The start of the SHA-256 hash, f, the degree, the two bounds and the minimal polynomial.
FROZEN = {
    "cubed-lemmas": ("c24e358d3ca419d88b0a90a6f7193687", "x^2", 1, "0.28125", "0.28125", (32, -9)),
    "enclosure": (
        "708cfe8d58d81bf3c8cf2fbaed8327e3",
        "x1^3*x2^2*x3",
        5,
        "0.016529737890830344598995408144297",
        "0.016529737890830344598995408144298",
        None,
    ),
    "exact-field": (
        "b1bce6cd959ade14dbd8a720cb25a6cb",
        "x1^2*x2*x3",
        3,
        "0.0026885090581346814398366475873496",
        "0.0026885090581346814398366475873497",
        (10749542400, -132046848, 15755776, -312768, 729),
    ),
    "exact-rational": (
        "4109ef4dfb68b6329d2139fc84aca9d1",
        "x1*x2*x3",
        2,
        "0.013888888888888888888888888888888",
        "0.013888888888888888888888888888889",
        (72, -1),
    ),
    "families-field": (
        "cce4458440c5b49ee707c1ded2023ddc",
        "x1^2*x2^2*x3",
        4,
        "0.036300082581608979486519783175995",
        "0.036300082581608979486519783175996",
        (12288, -3328, 325, -8),
    ),
    "families": ("e1719a5bd53ce8fcdbc7e4c6c6388a8f", "x1^5", 4, "0.0625", "0.0625", (16, -1)),
    "interpolation": (
        "5f8493f6ea9622d4e33e0a839dddbb74",
        "x^3",
        2,
        "0.038475772933681194176609754823828",
        "0.038475772933681194176609754823829",
        (1, -104, 4),
    ),
    "least": (
        "383996e416813cc8cbd0c2085a2e298a",
        "x1^3",
        2,
        "0.088388347648318440550105545263106",
        "0.088388347648318440550105545263107",
        (128, 0, -1),
    ),
    "lemmas": ("a22f0ea37d63fc7fdce629136a255c89", "x^2*y", 2, "0.215979698862", "0.215979698863", None),
    "lower-alone": ("6931a8bb623d627d1a19d0df37f9d667", "x^2*y", 2, "0.215979698862", None, None),
    "nearby": (
        "4a4b932cd9ebdb96ebb387548108d74d",
        "x*y^2",
        2,
        "1.2990381056766579701455847561293",
        "1.2990381056766579701455847561295",
        None,
    ),
    "split": (
        "ff42929fca2c326508eb97175c96a022",
        "x1*x2*x3",
        2,
        "0.037037037037037037037037037037037",
        "0.037037037037037037037037037037038",
        (27, -1),
    ),
    "union": ("2adcc15c32c5b3345fb6d8d8dbfc5906", "x^4", 3, "0.0703125", "0.0703125", (128, -9)),
    "upper-alone": ("bbaa977e8e3b5c7ff60768e54395c100", "x^2*y", 2, None, "0.215979698863", None),
    "zero": ("73c9dc512c97cbbb71b717f650eadae9", "x^2 + y^2", 1, "0", "0", (1, 0)),
}


def test_every_frozen_file_is_pinned():
    assert sorted(path.stem for path in FOLDER.glob("*.json")) == sorted(FROZEN)


@pytest.mark.parametrize("name", FROZEN)
def test_a_frozen_certificate_is_unchanged_and_proves_its_claim(name):
    digest, f, degree, lower, upper, minimal = FROZEN[name]
    data = (FOLDER / f"{name}.json").read_bytes().replace(b"\r\n", b"\n")  # Git may change the line ends.
    assert sha256(data).hexdigest().startswith(digest)
    theorem = check(data)
    assert (str(theorem.problem.f), theorem.problem.degree, theorem.minimal_polynomial) == (f, degree, minimal)
    assert (theorem.lower, theorem.upper) == (lower and text.rational(lower), upper and text.rational(upper))
