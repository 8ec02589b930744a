"""Valid certificates pass, forged ones do not, and each forgery needs the check that it names."""

import sys
from fractions import Fraction

import pytest
from cases.forgeries import ALL_FORGED, ALL_VALID

from certify.checker import check, text
from certify.errors import Rejected


def is_true(claim, error):
    lower, upper = (None if claim[key] is None else Fraction(claim[key]) for key in ("lower", "upper"))
    return (lower is None or lower <= error) and (upper is None or error <= upper)


def fraction(number):
    return None if number is None else Fraction(int(number.p), int(number.q))


@pytest.mark.parametrize("name", ALL_VALID)
def test_a_valid_certificate_proves_its_claim(name):
    claim, theorem = ALL_VALID[name].certificate["claim"], check(ALL_VALID[name].data)
    assert is_true(claim, ALL_VALID[name].error)
    assert fraction(theorem.lower) == (claim["lower"] and Fraction(claim["lower"]))
    assert fraction(theorem.upper) == (claim["upper"] and Fraction(claim["upper"]))
    assert list(theorem.minimal_polynomial or ()) == claim.get("minimal_polynomial", [])


@pytest.mark.parametrize("name", ALL_FORGED)
def test_a_forgery_is_false_and_is_rejected(name):
    forgery = ALL_FORGED[name]
    claim = forgery.certificate["claim"]
    if forgery.minimal:
        assert tuple(claim["minimal_polynomial"]) != forgery.minimal
    elif "minimal_polynomial" in claim and len(claim["minimal_polynomial"]) == 2:
        assert Fraction(claim["value"]) != forgery.error
    else:
        assert not is_true(claim, forgery.error)
    with pytest.raises(Rejected) as caught:
        check(forgery.data)
    assert forgery.reason in str(caught.value)


@pytest.mark.parametrize("name", [name for name, forgery in ALL_FORGED.items() if forgery.alone])
def test_a_forgery_passes_without_its_check(name, monkeypatch):
    require, waived = text.require, []

    def lenient(condition, reason):
        if not condition and ALL_FORGED[name].reason in reason:
            waived.append(reason)
        else:
            require(condition, reason)

    for module in [module for key, module in sys.modules.items() if key.startswith("certify.checker.")]:
        if getattr(module, "require", None) is require:
            monkeypatch.setattr(module, "require", lenient)
    check(ALL_FORGED[name].data)
    assert waived
