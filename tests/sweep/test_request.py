from itertools import combinations_with_replacement

import numpy
import pytest

from certify import InputError
from certify.sweep.request import partitions, read_sweep


def tasks(exact=None, solver=None, timeout=None, **keys):
    return read_sweep(keys.items(), exact, solver, timeout)


@pytest.mark.parametrize("d", range(1, 6))
def test_the_monomials_are_the_partitions_in_the_order_of_the_paper(d):
    for n in range(1, 11):
        expected = [k for k in combinations_with_replacement(range(n, 0, -1), d) if sum(k) == n]
        assert list(partitions(n, d, n)) == expected


@pytest.mark.parametrize(("d", "n", "count"), [(3, "3..6", 21), (3, "3..10", 93), (4, "4..8", 36), (5, "1..7", 12)])
def test_the_sweeps_have_their_known_sizes(d, n, count):
    assert len(tasks(domain="S,C,B", d=d, n=n)) == count


@pytest.mark.parametrize("n", ["3..5", "3-5", " 5, 3 .. 4,4", range(3, 6), [5, "3..4"], numpy.arange(3, 6)])
def test_degrees_may_be_written_in_many_ways(n):
    assert [task.k for task in tasks(domain="ball", d=3, n=n)] == [(1, 1, 1), (2, 1, 1), (3, 1, 1), (2, 2, 1)]


def test_domains_keep_their_order_under_any_name_and_count_once():
    found = tasks(Domain=["B", "Cross polytope", "ball"], D="2..3", N=3, digits="12")
    assert [(task.domain, task.k) for task in found] == [
        (domain, k) for domain in ("ball", "cross-polytope") for k in ((2, 1), (1, 1, 1))
    ]
    assert {task.digits for task in found} == {12}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"domain": None}, "domain is missing"),
        ({"d": None}, "d is missing"),
        ({"n": None}, "n is missing"),
        ({"N": 4}, "given twice"),
        ({"k": "2,1,1"}, "no key 'k'"),
        ({"domain": "simplx"}, "simplex"),
        ({"domain": "[0,1]x[0,1]"}, "by name"),
        ({"domain": "ball,"}, "by name"),
        ({"domain": 3}, "by name"),
        ({"domain": "disc"}, "needs d=2"),
        ({"n": "6..3"}, "did you mean 3..6"),
        ({"n": "3.."}, "a range such as"),
        ({"n": 3.5}, "whole number"),
        ({"n": True}, "whole number"),
        ({"n": []}, "is empty"),
        ({"n": 2}, "table is empty"),
        ({"n": range(1, 10**18)}, "limit of 200"),
        ({"d": 0}, "from 1"),
        ({"d": 10, "n": "10..200"}, "too large"),
        ({"digits": 0}, "digits"),
        ({"timeout": 0}, "positive"),
        ({"timeout": float("nan")}, "positive"),
        ({"exact": "yes"}, "exact must be"),
        ({"solver": "mosek"}, "solver must be"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(InputError, match=message):
        tasks(**{"domain": "ball", "d": 3, "n": "3..6", **change})
