"""Whether the approximant of an exact theorem is the very one that was typed."""

from dataclasses import replace

from flint import arb, arb_poly, ctx, fmpq_mat, fmpq_mpoly, fmpq_poly

from certify.checker.limits import MAX_PRECISION
from certify.checker.roots import Bracket
from certify.checker.theorem import Root, Theorem, field_coefficients
from certify.checker.verdict.membership import is_combination, nonzero_terms
from certify.problem import expression
from certify.problem.budget import doubling_precisions
from certify.problem.constants import root_between
from certify.problem.expression import Call, Expression, add, calls_in, expanded, flattened, multiply, subtract
from certify.problem.products import exact_product, remainder
from certify.problem.statement import Condition, Piece, Problem, ring
from certify.problem.writing import expression_text


def as_expression(polynomial: fmpq_mpoly, field: Root | None) -> Expression:
    """Return a polynomial whose ring's last name stands for the field's generator as an expression in the others."""
    context = ring(polynomial.context().names()[:-1])
    generator = root_between(field.polynomial, *field.interval, context) if field else context.constant(0)
    return expression.polynomial_at(polynomial, [*context.gens(), generator], context)


def definedness_problem(problem: Problem, p: Expression) -> Problem | None:
    """Return a second problem, which has an upper bound only if p is defined on the domain and the conditions' sets.

    Return None if an upper bound for the given problem shows that already. It does for each part that p shares with a
    member, and on the domain for each that it shares with an f that is one expression. An `error` need not take
    either.
    """
    others = _sets_of_conditions(problem)
    functions = [*(problem.basis or ()), *(() if others or isinstance(problem.f, tuple) else [problem.f])]
    known = {expression_text(part) for u in functions for part in _partial_calls(u) if not problem.errors}
    if not (parts := [part for part in _partial_calls(p) if expression_text(part) not in known]):
        return None
    one = p.context().constant(1)
    f = flattened(add(one, multiply(0 * one, add(*parts))))
    if problem.data:
        on_others = (Condition((), f, ">=", (piece,)) for piece in others)
        at_rows = Problem(problem.variables, 0 * one, -1, problem.domain, weight=f, data=problem.data)
        return replace(at_rows, conditions=tuple(on_others))
    return Problem(problem.variables, f, -1, (*problem.domain, *others))


def _sets_of_conditions(problem: Problem) -> list[Piece]:
    """Return the nodes, and the points and the sets at which a condition takes p. So may an error, at points."""
    context, conditions = ring(problem.variables), problem.conditions
    points: list[tuple[Expression, ...]] = [tuple(map(context.constant, node)) for node in problem.nodes]
    points += [term.at for form in (*conditions, *problem.errors) for term in form.terms if term.at and term.of == "p"]
    pieces = [Piece((), tuple(flattened(subtract(x, a)) for x, a in zip(context.gens(), point))) for point in points]
    return [*pieces, *(piece for condition in conditions for piece in condition.on or ())]


def _partial_calls(u: Expression) -> list[Call]:
    """Return the calls that are not defined at every argument, where that argument varies."""
    calls = (part for part in calls_in(expanded(u)) if part.name not in ("abs", "cbrt"))
    return [part for part in calls if not all(v.is_constant() for v in part.critical)]


def certifies_expression(theorem: Theorem, p: Expression) -> bool:
    """Return True only if the theorem gives E exactly, and p, wherever it is defined, is the approximant that does."""
    if theorem.value is None:
        return False
    if theorem.coefficients is not None:
        return is_combination(theorem.problem, p, theorem.coefficients)
    assert theorem.approximant is not None
    return not nonzero_terms(expanded(subtract(p, as_expression(theorem.approximant, theorem.field))))


def certifies_polynomial(theorem: Theorem, p: fmpq_mpoly, field: Root | None) -> bool:
    """`certifies_expression` for a p in ring((*variables, GENERATOR)), over a field with an irreducible polynomial.

    A general test for 0 would need far too many digits in two fields of high degree.
    """
    if theorem.value is None or theorem.approximant is None:
        return certifies_expression(theorem, as_expression(p, field))
    typed, proved = field_coefficients(p), field_coefficients(theorem.approximant)
    pairs = ((typed.get(k, fmpq_poly()), proved.get(k, fmpq_poly())) for k in typed.keys() | proved.keys())
    return all(same_number(u, field, v, theorem.field) for u, v in pairs)


def same_number(u: fmpq_poly, a: Root | None, v: fmpq_poly, b: Root | None) -> bool:
    """Decide whether u(a) = v(b), for roots of irreducible polynomials.

    Let m be the minimal polynomial of u(a). Unless m(v(b)) = 0 they differ. Otherwise both are simple roots of m, and
    balls either separate them or show that m is monotone between them.
    """
    u, v = remainder(u, a.polynomial) if a else u, remainder(v, b.polynomial) if b else v
    if a is None or b is None or u.degree() < 1 or v.degree() < 1:
        return u == v and u.degree() < 1
    m, at_v = _minimal_polynomial(u, a.polynomial), fmpq_poly()
    for c in reversed(m.coeffs()):
        at_v = remainder(exact_product(at_v, v) + c, b.polynomial)
    for precision in doubling_precisions(128, MAX_PRECISION) if at_v.is_zero() else ():
        with ctx.workprec(precision):
            x, y = arb_poly(u.coeffs())(generator_ball(a)), arb_poly(v.coeffs())(generator_ball(b))
            if not x.overlaps(y) or not arb_poly(m.derivative().coeffs())(x.union(y)).contains(0):
                return x.overlaps(y)
    return False


def _minimal_polynomial(u: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """Return the minimal polynomial of u modulo the modulus, which is that of the matrix of multiplication by u."""
    n = modulus.degree()
    rows = (remainder(u.left_shift(i), modulus) for i in range(n))
    return fmpq_mat([[row[j] for j in range(n)] for row in rows]).minpoly()


def generator_ball(root: Root) -> arb:
    """Enclose the root, to about half the working precision."""
    return Bracket.of_root(root).enclose(arb_poly(root.polynomial.coeffs()))
