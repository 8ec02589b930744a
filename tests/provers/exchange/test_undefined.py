"""A refusal names the function that is undefined, and claims no more than is proved."""

import pytest
from harness.stages import arcs_for

from certify.errors import InputError
from relax.precise import Stalled


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("f=x basis=1,1/(2x-1)", "a function of the basis is undefined at x = 1/2: a pole"),
        ("f=x degree=0 weight=1/x", "the weight is undefined at x = 0: a pole"),
        ("f=x degree=0 subject=p>=log(x)", "condition 1 is undefined at x = 0: the logarithm of 0"),
        ("f=x degree=0 weight=relative", "the relative error is undefined at x = 0.*must be 0 too"),
        ("f=1/(cos(x)-x) degree=0", "f has a pole near x = 0.73908513322"),
        ("f=sign(cos(x)-x) degree=0", "f has a jump near x = 0.73908513322"),
    ],
)
def test_a_proved_fault_is_refused(words, message):
    with pytest.raises(InputError, match=message):
        arcs_for(f"{words} domain=[0,1]")


def test_a_zero_that_is_not_proved_only_stalls():
    with pytest.raises(Stalled, match="f may be undefined near x = 0.73908513322"):
        arcs_for("f=1/(cos(x)-x)^2 degree=0 domain=[0,1]")


def test_a_removable_singularity_is_accepted():
    assert len(arcs_for("f=sin(x)/x degree=0 domain=[-1,1]")) == 2
