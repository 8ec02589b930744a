"""Cutting a requirement at its kinks. A refusal names the undefined function, and claims only what is proved."""

import math

import pytest
from flint import arb, ctx
from harness.stages import agrees, arcs_for, floats_of

from certify.errors import InputError
from certify.problem.constants import ball_of, value_at
from certify.problem.expression import calls_in
from relax.precise import Stalled

ROOT = math.sqrt(0.5)


@pytest.mark.parametrize(
    ("f", "kinks", "formula"),
    [
        ("exp(x)", [], math.exp),
        ("abs(x-1/3)", [1 / 3], lambda x: abs(x - 1 / 3)),
        ("abs(x^2-1/2)", [-ROOT, ROOT], lambda x: abs(x * x - 0.5)),
        ("abs(pi*x-1)", [1 / math.pi], lambda x: abs(math.pi * x - 1)),
        ("abs(abs(x)-1/2)", [-0.5, 0, 0.5], lambda x: abs(abs(x) - 0.5)),
        ("max(x,x^3)", [0], lambda x: max(x, x**3)),
        ("abs(sin(4x))", [-math.pi / 4, 0, math.pi / 4], lambda x: abs(math.sin(4 * x))),
        ("sqrt(1-cos(x-1/2))", [0.5], lambda x: math.sqrt(1 - math.cos(x - 0.5))),  # The argument keeps its sign.
        ("x*sign(x-2)", [], lambda x: -x),
    ],
)
def test_the_arcs_meet_at_the_exact_kinks_and_have_the_values_of_f_without_abs(f, kinks, formula):
    arcs = arcs_for(f"f={f} degree=1 domain=[-1,1]")
    assert floats_of([arcs[0].ends[0], *(arc.ends[1] for arc in arcs)]) == pytest.approx([-1, *kinks, 1])
    assert all(left.ends[1] is right.ends[0] for left, right in zip(arcs, arcs[1:]))
    for arc in arcs:
        offset, x = arc.requirement.offset, round(sum(floats_of(arc.ends)) * 32) / 64
        assert not {part.name for part in calls_in(offset)} & {"abs", "sign"}
        assert floats_of([value_at(offset, [offset.context().constant(int(x * 64)) / 64])]) == pytest.approx(
            [formula(x)]
        )


def test_a_kink_at_no_simple_point_lies_between_two_close_decimals():
    left, right = arcs_for("f=abs(cos(x)-x) degree=1 domain=[0,1]", digits=20)
    with ctx.workprec(300):
        a, b = ball_of(left.ends[1]), ball_of(right.ends[0])
        assert a.cos() > a and b.cos() < b and agrees(a, b, 30)


def test_the_grid_is_refined_until_it_has_every_kink():
    with ctx.workprec(100):
        ends = [ball_of(arc.ends[1]) for arc in arcs_for("f=abs(sin(200x)) degree=0 domain=[0,1]", digits=5)]
        assert len(ends) == 64 and all(agrees(x, k * arb.pi() / 200, 15) for k, x in enumerate(ends[:-1], 1))


def test_an_inequality_is_cut_where_a_condition_names_a_point():
    arcs = arcs_for("f=x^3 'domain=[0,1] or x=2' 'subject=p(1/4)=0,p>=0 on [0,1]'")
    found = [(arc.relation, floats_of(arc.ends)) for arc in arcs]
    assert found == [("bounded", [0, 1]), ("bounded", [2]), ("=", []), (">=", [0, 0.25]), (">=", [0.25, 1])]


def test_an_empty_domain_is_refused():
    with pytest.raises(InputError, match="empty"):
        arcs_for("f=exp(x) degree=1 domain=x^2<=-1")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("f=x basis=1,1/(2x-1)", "a function of the basis is undefined at x = 1/2: a pole"),
        ("f=x degree=0 weight=1/x", "the weight is undefined at x = 0: a pole"),
        ("f=x degree=0 subject=p>=log(x)", "condition 1 is undefined at x = 0: the logarithm of 0"),
        ("f=abs(x) degree=0 weight=relative", "the relative error is undefined at x = 0.*are analytic"),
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
