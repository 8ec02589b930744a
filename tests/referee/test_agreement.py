"""Valid certificates, edited at random: the checkers agree, neither crashes, and what they accept is true."""

from collections import Counter

import pytest
from cases.specimens import VALID, bounds, certificate
from cases.specimens_2 import VALID_2
from cases.specimens_3 import VALID_3
from hypothesis import given, note, settings
from hypothesis import strategies as st
from referee.checkers import by_package, by_script, claim_holds, encoded, is_undecided
from referee.edits import edited


@pytest.mark.parametrize("valid", [VALID, VALID_2, VALID_3], ids=["version 1", "version 2", "version 3"])
def test_the_checkers_agree_and_accept_only_true_claims(valid):
    outcomes = Counter()

    @settings(derandomize=True, max_examples=600, deadline=None, database=None)
    @given(st.sampled_from(sorted(valid)), st.randoms(use_true_random=True))
    def examine(name, dice):
        data = encoded(edited(dice, valid[name].certificate))
        note(data)
        script, package = by_script(data), by_package(data)
        if script.valid != package.valid:
            assert valid is VALID_2 and is_undecided(script, package), (script.text, package.text)
            outcomes["undecided"] += 1
        if not (script.valid or package.valid):
            outcomes["rejected"] += 1
        elif data != valid[name].data and (holds := claim_holds(data)) is not None:
            assert holds
            outcomes["true"] += 1

    examine()
    assert outcomes["undecided"] < 6
    assert outcomes["rejected"] > 200 and outcomes["true"] > 40, "the edits test too little"


def test_the_known_values_expose_a_false_claim():
    parabola = VALID["exact"].certificate["problem"]
    claims = bounds("0.5", "0.5"), bounds("0.51"), bounds(upper="0.49"), {**bounds("0"), "minimal_polynomial": [3, -1]}
    assert [claim_holds(encoded(certificate(parabola, claim))) for claim in claims] == [True, False, False, False]
