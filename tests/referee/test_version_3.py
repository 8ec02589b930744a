"""Version 3 keeps every check of version 1, and the script's theorem says all that the new keys state."""

import pytest
from cases.forgeries import FORGED, VALID
from cases.specimens import INTERVAL, atom, problem, signature
from cases.specimens_3 import VALID_3, in_version_3, with_weight_minus_one
from forged import at_least
from referee.checkers import by_package, by_script, encoded


@pytest.mark.parametrize("name", VALID | FORGED)
def test_a_file_of_version_1_gets_the_same_verdict_with_a_weight(name):
    document = (VALID | FORGED)[name].certificate
    for checker in (by_package, by_script):
        before = checker(encoded(document))
        assert checker(encoded(in_version_3(document))) == before
        after = checker(encoded(with_weight_minus_one(document)))
        assert after.valid == before.valid and (after.valid or after.text == before.text)


def test_the_theorem_has_the_weight_the_degrees_and_the_parity():
    assert by_script(VALID_3["all three keys, in an enclosure"].data).text.splitlines() == [
        "Let f = x*y + x, and let D be the set of real (x, y)",
        "  with 1 + x >= 0 and 1 - x >= 0 and 1 + y >= 0 and 1 - y >= 0",
        "Let w = x",
        "Let E be the infimum of sup |w (f - p)| on D, over the real polynomials p",
        "  of degree at most 1 in x, 1 in y",
        "  whose terms all have an even total degree",
        "Then 0.99 <= E <= 1.01",
    ]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        (
            "a list of degrees",
            "sup |f - p| on D, over the real polynomials p\n  of degree at most 1 in x, 2 in y\nThen",
        ),
        ("an odd parity", "  of degree at most 3\n  whose terms all have an odd total degree\nThen"),
        ("a weight with least", "  of degree at most 1 whose coefficients of degree 1 sum to zero\nThen"),
        ("a weight that is 0 at a node", "  of degree at most 0\n  that equal f at (0)\nThen"),
        ("the weight 0", "Let w = 0\n"),
    ],
)
def test_the_theorem_states_the_problem(name, words):
    assert words in by_script(VALID_3[name].data).text


def test_the_weight_does_not_take_the_name_of_a_variable():
    domain = {key: [g.replace("x", "w") for g in texts] for key, texts in INTERVAL.items()}
    document = in_version_3(at_least(problem("w", -1, domain, variables="w"), "1", signature(atom("1", 1))), weight="w")
    assert "Let _w = w\nLet E be the infimum of sup |_w (f - p)|" in by_script(encoded(document)).text
