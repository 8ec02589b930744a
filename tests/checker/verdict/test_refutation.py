from flint import fmpq
from harness.written import written

from certify.checker.theorem import Theorem
from certify.checker.verdict.refutation import breaks, error_problem, excess, gap, missed_node
from certify.problem.requirements import requirements
from certify.reading import read_keys


def bounded_by(upper, **keys):
    return Theorem(read_keys(keys).problem, None, fmpq(upper))


def test_a_witness_must_lie_in_the_domain_and_beat_the_bound():
    def beats(point, bound):
        return excess(bounded_by(bound, f="x^2", domain="x^2<=2"), written("0"), [written(point)])

    assert fmpq(99, 10**4) < beats("sqrt(2)", fmpq(199, 100)) <= fmpq(1, 100)
    assert beats("sqrt(2)", 2) is None
    assert beats("sqrt(2 + 1/10^40)", 1) is None


def test_the_error_has_its_weight_its_piece_and_its_norm():
    def beats(point, bound, **keys):
        return excess(bounded_by(bound, degree=0, **keys), written("1"), [written(point)]) is not None

    assert [beats("2", bound, f="x^2", domain="[1,2]", weight="1/x") for bound in (1, 2)] == [True, False]
    assert [beats("2", fmpq(k, 4), f="x^2", domain="[1,2]", weight="relative") for k in (2, 3)] == [True, False]
    assert [beats(x, 1, f="1 on [0,1]; 5 on [1,2]", vars="x") for x in ("1/2", "1")] == [False, True]
    assert not beats("2", 1, f="x^2", domain="[1,2]", norm=2)


def test_a_condition_is_broken_only_on_its_own_set():
    error, condition = requirements(read_keys({"f": "x^2", "domain": "[-1,1]", "subject": "p>=0 on [0,2]"}).problem)
    z = [written("1"), written("-1")]
    assert [breaks(condition, z, [written(x)]) for x in ("1", "2", "3")] == [False, True, False]
    assert not breaks(error, z, [written("0")])


def test_a_lower_bound_refutes_only_the_approximant_that_it_is_about():
    theorem, p = bounded_by(1, f="x^2", domain="[0,1]", norm=2), written("5")
    own = Theorem(error_problem(theorem.problem, p), fmpq(4), None)
    assert gap(theorem, p, own) == 3
    assert gap(theorem, written("x"), own) is None
    assert gap(theorem, p, Theorem(own.problem, fmpq(1), None)) is None


def test_an_equation_is_broken_on_either_side_and_an_inequality_on_one():
    problem = read_keys({"f": "x^2", "domain": "[-1,1]", "subject": "p=0; p>=0; p>=log(x)"}).problem
    _, equation, inequality, undefined = requirements(problem)
    z, points = [written("0"), written("1")], [[written(x)] for x in ("-1", "0", "1")]
    assert [breaks(equation, z, x) for x in points] == [True, False, True]
    assert [breaks(inequality, z, x) for x in points] == [True, False, False]
    assert not breaks(undefined, z, points[0])


def test_a_node_is_missed_only_where_p_differs_from_f():
    problem = read_keys({"f": "x^2", "domain": "[-1,1]", "interpolate": "0, 1"}).problem
    assert [missed_node(problem, written(p)) for p in ("x", "2*x")] == [None, (1,)]


def test_the_error_of_p_is_a_problem_with_no_space():
    def problem(**keys):
        return read_keys({"degree": -1, "vars": "x"} | keys).problem

    for f, weight, error in [
        ("x^2 on [0,1]; 3 on [1,2]", "2", "2x^2-2x on [0,1]; 6-2x on [1,2]"),
        ("3", "1 on [0,1]; 2 on [1,2]", "3-x on [0,1]; 6-2x on [1,2]"),
        ("x^2 on [0,1]", "2", "2x^2-2x on [0,1]"),
    ]:
        assert error_problem(problem(f=f, weight=weight, degree=1), written("x")) == problem(f=error)
