"""Enclosures of known values, and what comes out when a stage fails."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from cases.reference import GENERAL, PAPER, encloses, name
from flint import ctx, fmpq
from harness.solving import monomial, outcome_of, theorem_of

from certify.checker import check
from certify.cli import main
from certify.provers import pipeline
from certify.provers.relaxation import levels as enclosure
from certify.rounding import proofs
from relax.peaks.signature import Peaks
from relax.precise import Stalled
from relax.solver import newton, solve
from relax.solver.slices import slices_for

S211 = next(entry["value"] for entry in PAPER if name(entry) == "S211")


@pytest.fixture(autouse=True)
def relaxation_alone(monkeypatch):
    """The subdivision would make up for each stage that these tests break."""
    monkeypatch.setattr(pipeline, "SUBDIVIDED_VARIABLES", 1)


def holds(theorem, value):
    """Say whether whatever bounds there are hold the value."""
    lower, upper = (bound and Fraction(str(bound)) for bound in (theorem.lower, theorem.upper))
    return (lower is None or lower <= Fraction(value) * (1 + Fraction(1, 10**38))) and (
        upper is None or upper >= Fraction(value) * (1 - Fraction(1, 10**38))
    )


@pytest.mark.parametrize("entry", PAPER, ids=name)
def test_the_papers_entries_are_enclosed(entry):
    theorem = theorem_of(*monomial(entry["k"], entry["domain"]))
    assert encloses(theorem.lower, theorem.upper, entry["value"])


@pytest.mark.parametrize(("words", "value"), GENERAL, ids=lambda case: " ".join(case) if isinstance(case, list) else "")
def test_general_problems_are_enclosed(words, value):
    theorem = theorem_of(*words)
    assert encloses(theorem.lower, theorem.upper, value)


@pytest.mark.parametrize(
    ("words", "value"),
    [
        ("k=3,2,1 domain=hypercube", Fraction(1, 8)),
        ("k=4,3 domain=disc", Fraction(1, 2**6)),
        ("k=3,2 domain=triangle", Fraction(1, 2**9)),
        ("k=1,1,1,1 domain=ball", Fraction(1, 16)),
        ("k=1,1,1,1 domain=cross-polytope", Fraction(1, 256)),
        ("k=1,1,1,1 domain=simplex", Fraction(1, 896)),
        ("k=1 domain=simplex", Fraction(1, 2)),
        ("k=1 domain=ball", 1),
        ("k=0,2,0,3 domain=simplex", Fraction(1, 2**9)),
        ("k=0,2,0,3 domain=ball", Fraction(1, 2**4)),
        ("k=0,1,1 domain=cross-polytope", Fraction(1, 4)),
        ("k=2,0 domain=hypercube", Fraction(1, 2)),
        ("k=1,2,1 domain=simplex", S211),
        ("k=4,2,2 domain=ball", S211),
        ("least=3 d=2 domain=hypercube", Fraction(1, 4)),
        ("least=2 d=3 domain=cross-polytope", Fraction(1, 18)),
        ("f=x^4 domain=[1000000,1000000.001]", 2 * Fraction(1, 4000) ** 4),
        ("f=x^61 domain=[-1,1]", Fraction(1, 2**60)),
        ("f=1e-300*x^3 domain=[-1,1]", Fraction(1, 4 * 10**300)),
        ("f=x^2*y^2 domain=x^2+y^2=3", Fraction(9, 8)),
        ("f=x*y domain=x>=1/2,y>=1/2,x*y<=1", Fraction(1, 8)),
        ("f=x^2 degree=1 domain=(1-x^2)^3>=0", Fraction(1, 2)),
        ("f=x^2 domain=x^11>=0,x<=1", Fraction(1, 8)),
        ("f=x^2 domain=(x^2+y^2-1)^2<=0", Fraction(1, 2)),
        ("f=x^2 domain=(x^2+y^2-1)^5=0", Fraction(1, 2)),
        ("f=x^2 domain=y^2<=0,x^2<=1", Fraction(1, 2)),
        ("f=x*y domain=x^2+x*y+y^2<=0", 0),
        ("f=z^2 domain=x^4+y^6=0,z^2<=1", Fraction(1, 2)),
        ("f=x*y domain=y=x^3,-1<=x<=1", Fraction(1, 2)),
        ("f=x*y domain=(x^2+y^2)^2=x^2-y^2", Fraction(1, 4)),
        ("f=x^2 domain=(x+y)^2+1e12*(x-y)^2<=1", Fraction(1, 8) + Fraction(1, 8 * 10**12)),
        ("f=x^2 domain=x^2+y^2>=1,x^2+y^2<=1", Fraction(1, 2)),
        # Hidden equations.
        ("f=x^2*y domain=x>=0,y>=0,x+y<=0", 0),
        ("f=z^3+x^2*z domain=x>=y,y>=z,z>=x,0<=z<=1", Fraction(1, 16)),
        ("f=z^3+x^2*y domain=x^2+y^2<=2,x+y>=2,z^2<=1", Fraction(1, 4)),
        ("f=z^3 domain=x^2+y^2<=25,(x-6)^2+(y-8)^2<=25,z^2<=1", Fraction(1, 4)),
        ("f=z^3 domain=x^2+y^2=1,x=1,z^2<=1", Fraction(1, 4)),
        ("f=z^3 domain=x=0,x*z>=0,z^2<=1", Fraction(1, 4)),
        # An inequality cuts off a whole component of a variety.
        ("f=x^2*y domain=x^2=y^2,1<=x<=2,y>=0", Fraction(1, 32)),
        ("f=x^3 domain=(x^2+y^2-1)*(x^2+y^2-4)=0,x^2+y^2<=2", Fraction(1, 4)),
        # Constraints touch at a peak, or a peak is flat.
        ("f=x*y^2 domain=y^2=x^3-x,x<=0", Fraction(1, 128)),
        ("f=x^3+x*y^2 domain=x^2+y^2<=1,(x-1)^2+y^2<=4", Fraction(1, 4)),
        ("f=x^4 domain=x^4+y^4<=1", Fraction(1, 8)),
        ("f=y^2 degree=0 domain=y=x^2,z=x^3,x^2<=1", Fraction(1, 2)),
        # Curves far from zero, and peaks whose heights doubles cannot tell apart.
        ("f=x^4*y^3 domain=(x-1000)^2+(y-70)^2=1", Fraction(1, 64)),
        ("f=x^2*z^2 domain=(x-100)^2+(y-70)^2+(z+50)^2=1/100,x+y+z=120", Fraction(1, 180000)),
        ("f=x^2 degree=1 domain=0<=y-x<=1e-12,0<=x<=1", Fraction(1, 8)),
        ("f=x^50 domain=[0,1]", Fraction(1, 2**99)),
    ],
    ids=lambda case: case if " " in str(case) else "",
)
def test_known_families_are_enclosed(words, value):
    theorem = theorem_of(*words.split())
    assert encloses(theorem.lower, theorem.upper, value)


def test_a_union_may_have_an_empty_piece():
    theorem = theorem_of("f=x^2", "domain=[0,1] or x^2<=-1")
    assert encloses(theorem.lower, theorem.upper, "1/8")


@pytest.mark.parametrize(
    "words",
    [
        ("f=x^5", "domain=[0,1e-6] or [1,2]"),
        ("f=x^3*y", "domain=0<=y-x<=1e-9,0<=x<=1"),
        ("f=x^4*y-3x^3*y+x*y^3/2", "degree=2", "domain=x^2-y^2<=1,y^2<=1", "interpolate=(1/2,1)"),
    ],
)
def test_nearly_dependent_data_cost_no_digits(words):
    theorem = theorem_of(*words)
    assert 0 <= theorem.upper - theorem.lower <= theorem.upper / 10**30


def test_a_level_that_runs_off_to_infinity_stalls():
    with pytest.raises(Stalled):
        slices_for(float("inf"))


def test_the_numerics_warn_of_nothing(monkeypatch, recwarn):
    follow_path = solve.follow_path
    monkeypatch.setattr(solve, "follow_path", lambda *arguments: (np.ones(1) / 0, follow_path(*arguments))[1])
    assert outcome_of("k=2,1", "domain=simplex", "digits=11").shortfall is None
    assert not recwarn


def test_the_theorem_speaks_of_the_problem_as_typed():
    problem = theorem_of("k=0,2,0,3", "domain=simplex").problem
    assert (problem.variables, str(problem.f)) == (("x1", "x2", "x3", "x4"), "x2^2*x4^3")


def test_two_hundred_digits_hold_the_root():
    theorem = theorem_of("k=2,1,1", "domain=simplex", "digits=200")

    def quartic(e):
        return 10749542400 * e**4 - 132046848 * e**3 + 15755776 * e**2 - 312768 * e + 729

    assert quartic(theorem.lower) * quartic(theorem.upper) < 0
    assert theorem.upper - theorem.lower <= theorem.upper / 10**200


@pytest.mark.parametrize("solver", ["scs", "clarabel"])
def test_either_solver_can_start(solver, monkeypatch):
    from relax.solver import backend

    used, run = [], backend.run
    monkeypatch.setattr(
        backend, "run", lambda problem, name, settings: (used.append(name), run(problem, name, settings))
    )
    theorem = theorem_of("k=2,1,1", "domain=simplex", solver=solver)
    assert encloses(theorem.lower, theorem.upper, S211)
    assert set(used) == {solver}


def test_the_frames_alone_reach_the_digits(monkeypatch):
    monkeypatch.setattr(newton, "splits", lambda at: None)
    theorem = theorem_of("k=2,1,1", "domain=simplex")
    assert encloses(theorem.lower, theorem.upper, S211)


@pytest.mark.parametrize("k", ["k=4,2,1", "k=4,2,2"])
def test_a_problem_on_which_newton_fails_is_enclosed_at_its_first_level(k, monkeypatch):
    monkeypatch.setattr(enclosure, "LEVELS", 1)
    theorem = theorem_of(k, "domain=cross-polytope")
    assert theorem.upper - theorem.lower <= theorem.upper / 10**30


def test_a_run_repeats_byte_for_byte_and_leaves_the_precision():
    before = ctx.prec
    first, second = (outcome_of("k=2,2,1", "domain=ball", exact=None).certificate for _ in range(2))
    assert first == second
    assert ctx.prec == before


def test_a_solver_that_stops_early_gives_true_bounds_and_exit_3(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(newton, "splits", lambda at: None)
    monkeypatch.setattr(solve, "DEEPEST", 5)
    monkeypatch.setattr(enclosure, "LEVELS", 2)
    assert main(["k=2,1,1", "domain=simplex", "--out", str(tmp_path / "short.json")]) == 3
    theorem = check((tmp_path / "short.json").read_bytes())
    assert encloses(theorem.lower, theorem.upper, S211, digits=4)
    assert "of 30 digits were proved" in " ".join("".join(capsys.readouterr()).split())


def test_a_solution_that_cannot_go_deeper_keeps_most_of_its_digits(monkeypatch):
    monkeypatch.setattr(newton, "splits", lambda at: None)
    monkeypatch.setattr(solve, "DEEPEST", 30)
    monkeypatch.setattr(enclosure, "DEEPEST", 30)
    outcome = outcome_of("k=2,1,1", "domain=simplex", "digits=100")
    assert "too degenerate" in outcome.shortfall
    assert encloses(outcome.theorem.lower, outcome.theorem.upper, S211, digits=20)


def test_a_solution_that_was_dropped_for_memory_is_found_again(monkeypatch):
    built, levels = enclosure.Program, []

    def lowest_only(task, level):
        levels.append(level)
        return built(task, 0)

    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setattr(enclosure, "LEVELS", 2)
    monkeypatch.setattr(enclosure, "Program", lowest_only)
    monkeypatch.setattr(Peaks, "signature", lambda *arguments: None)
    kept = outcome_of("k=2,1,1", "domain=simplex")
    monkeypatch.setattr(enclosure, "MANY_ROWS", 0)
    dropped = outcome_of("k=2,1,1", "domain=simplex")
    assert levels == [0, 1, 0, 1, 0]
    assert dropped.certificate == kept.certificate
    assert holds(dropped.theorem, S211)


def test_a_solver_that_always_fails_proves_nothing(monkeypatch):
    def fail(*arguments):
        raise Stalled

    monkeypatch.setattr(solve, "follow_path", fail)
    outcome = outcome_of("k=2,1", "domain=simplex")
    assert (outcome.certificate, outcome.theorem) == (None, None)
    assert "the solver failed" in outcome.shortfall


@pytest.mark.parametrize("fault", ["squares", "error", "points", "weights"])
def test_a_wrong_proposal_gives_no_false_claim(fault, monkeypatch):
    round_upper, signature = proofs.round_upper, Peaks.signature

    def wrong_upper(plan, squares, least, ulp, strict):
        factors = [r * fmpq(999, 1000) for r in squares.factors] if fault == "squares" else squares.factors
        return round_upper(
            plan, replace(squares, factors=factors), least / 2 if fault == "error" else least, ulp, strict
        )

    def wrong_signature(*arguments):
        atoms = signature(*arguments)
        if fault == "points":
            atoms = [replace(a, local=tuple(x * fmpq(11, 10) for x in a.local)) for a in atoms]
        if fault == "weights":
            atoms = [replace(a, weight=a.weight * (k + 1)) for k, a in enumerate(atoms)]
        return atoms

    monkeypatch.setattr(proofs, "round_upper", wrong_upper)
    monkeypatch.setattr(Peaks, "signature", wrong_signature)
    monkeypatch.setattr(enclosure, "LEVELS", 1)
    outcome = outcome_of("k=2,1,1", "domain=simplex")
    assert outcome.shortfall
    assert holds(check(outcome.certificate), S211)
