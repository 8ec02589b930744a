"""Expressions in which p and f occur, as linear forms: sums of their derivatives with factors, and a rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product

from flint import fmpq_mpoly

from certify.problem import expression
from certify.problem.constants import compare, value_at
from certify.problem.derivatives import derivative, derivative_of_orders
from certify.problem.expression import Call, Expression, calls_in, expanded, flattened, folded, rational_value
from certify.problem.statement import Condition, Derivative, LinearForm, Problem, on_piece
from certify.reading import limits
from certify.reading.keys.piecewise import Branches
from certify.reading.syntax.expressions import ExpressionArithmetic, errors_at
from certify.reading.syntax.tokens import Token, check_limit


@dataclass(frozen=True)
class _Unknown(Call):
    """A derivative of p or f as a node of an expression. It has a variable as argument, so as never to be constant."""

    term: Derivative


def mentions_p(u: Expression) -> bool:
    return any(isinstance(part, _Unknown) and part.term.of == "p" for part in calls_in(u))


def mentions_p_or_f(u: Expression) -> bool:
    """Return whether the approximant or the function occurs in the expression, other than at a point."""
    return any(isinstance(part, _Unknown) and part.term.at is None for part in calls_in(u))


def _noun(at: Token) -> str:
    return "the error" if at.key == "error" else "a condition"


def _require_low_order(term: Derivative, functions: Sequence[Expression], at: Token) -> None:
    """Raise InputError if the term's derivative of these would be too long: each order multiplies a formula's size."""
    if sum(term.orders) > limits.FORMULA_ORDER and any(isinstance(u, Call) for u in functions):
        raise at.error(f"past polynomials, a derivative has the limit of order {limits.FORMULA_ORDER}")


class FormArithmetic(ExpressionArithmetic):
    """Arithmetic in which p and f are names too, given the problem without its conditions, and f's branches if any.

    Where f is not used linearly, its one expression on the domain is written out. `has_f_written_out` tells that this
    was done, and `points` lists every point at which a value was taken. Both serve to refuse what leaves the domain.
    Unless it `has_f`, the problem's f is a stand-in that must not be named.
    """

    def __init__(self, problem: Problem, branches: Branches | None, has_f: bool = True) -> None:
        super().__init__(problem.variables)
        self.problem, self.branches, self._has_f = problem, branches, has_f
        self.has_f_written_out = False
        self.points: list[Sequence[Expression]] = []
        for name in ("p", "f"):
            self.names[name] = self._unknown(Derivative(self.constant(1), name, (0,) * len(problem.variables)))

    def _unknown(self, term: Derivative) -> Expression:
        return _Unknown("unknown", (self.context.gen(0),), self.context, replace(term, factor=self.constant(1)))

    def _expression(self, terms: Sequence[Derivative], rest: Expression, at: Token) -> Expression:
        return self.sum([rest, *(self.product(term.factor, self._unknown(term), at) for term in terms)], at)

    def form(self, u: Expression, at: Token) -> LinearForm:
        """Return the expression as a form, or raise InputError if it is not linear in p."""
        return folded(lambda g: LinearForm((), g), lambda part, forms: self._combined(part, forms, at))(u)

    def stated(self, u: Expression, at: Token) -> LinearForm:
        """Return the form as a problem holds it."""
        form, f, basis = self.form(u, at), self.problem.f, self.problem.basis or ()
        for term in form.terms:
            _require_low_order(term, basis if term.of == "p" else f if isinstance(f, tuple) else [f], at)
        terms = tuple(replace(term, factor=flattened(term.factor)) for term in form.terms)
        return LinearForm(terms, flattened(form.rest))

    def _combined(self, part: Call, forms: list[LinearForm], at: Token) -> LinearForm:
        """Return the form of a call from those of its arguments. In all factors but one, f is written out."""
        if isinstance(part, _Unknown):
            if part.term.of == "f" and not self._has_f:
                raise at.error("this names f, which is not given: add f=...")
            if part.term.of == "f" and self.problem.data and any(part.term.orders):
                raise at.error("a table gives no derivative of f")
            return LinearForm((part.term,), self.constant(0))
        if all(not form.terms and form.rest is u for form, u in zip(forms, part.arguments)):
            return LinearForm((), part)
        if part.name == "+":
            return self._sum(forms, at)
        linear = max(range(len(forms)), key=lambda i: (forms[i].has("p"), bool(forms[i].terms)))
        is_linear = part.name == "*" or (part.name == "/" and linear == 0)
        if sum(form.has("p") for form in forms) > is_linear:
            raise at.error(f"{_noun(at)} must be linear in p")
        if not is_linear or not forms[linear].terms:
            arguments = [self.explicit(v, at) for v in forms]
            return LinearForm((), self.checked(expression.call(part.name, arguments, part.ring), at))
        form, operation = forms[linear], self.product if part.name == "*" else self.quotient
        for other in (self.explicit(v, at) for i, v in enumerate(forms) if i != linear):
            terms = tuple(replace(term, factor=operation(term.factor, other, at)) for term in form.terms)
            form = LinearForm(terms, form.rest if rational_value(form.rest) == 0 else operation(form.rest, other, at))
        return form

    def _sum(self, forms: Sequence[LinearForm], at: Token) -> LinearForm:
        """Return the sum, with like terms gathered and those of p first."""
        terms: list[Derivative] = []
        for term in sorted((term for form in forms for term in form.terms), key=lambda term: term.of != "p"):
            like = [i for i, old in enumerate(terms) if (old.of, old.orders, old.at) == (term.of, term.orders, term.at)]
            if like:
                terms[like[0]] = replace(term, factor=self.sum([terms[like[0]].factor, term.factor], at))
            else:
                terms.append(term)
            check_limit(at, "it is", len(terms), limits.CONDITIONS, "{} terms")
        rest = self.sum([form.rest for form in forms], at)
        return LinearForm(tuple(term for term in terms if rational_value(term.factor) != 0), rest)

    def explicit(self, form: LinearForm, at: Token, f: Expression | None = None) -> Expression:
        """Return a form without p as an expression, with f written out. A given `f` serves the terms with no point."""
        values = (self.product(term.factor, self._value_of_f(term, f, at), at) for term in form.terms)
        return flattened(self.sum([form.rest, *values], at))

    def _value_of_f(self, term: Derivative, f: Expression | None, at: Token) -> Expression:
        if term.at is None:
            if f is None:
                if isinstance(self.problem.f, tuple):
                    raise at.error(f"{_noun(at)} must be linear in an f that has an expression for each set")
                if self.problem.data:
                    raise at.error(f"with a table, {_noun(at)} must be linear in f; for (f - p)/f give weight=relative")
                f, self.has_f_written_out = self.problem.f, True
            return self._derivative(f, term, at) if any(term.orders) else f
        with errors_at(at):
            point = [expanded(x) for x in term.at]
            found = self._f_at(point, any(term.orders))
            # Where two expressions meet, a derivative exists only if those of lower orders agree too.
            for orders in product(*(range(k + 1) for k in term.orders)) if len(found) > 1 else [term.orders]:
                values = [value_at(self._derivative(u, replace(term, orders=orders), at), point) for u in found]
                if not values or any(compare(values[0], value) for value in values):
                    what = "a derivative of f" if any(orders) else "f"
                    raise at.error(f"{what} has {'two values' if values else 'no value'} at this point")
        return values[0]

    def _derivative(self, f: Expression, term: Derivative, at: Token) -> Expression:
        _require_low_order(term, [f], at)
        return derivative_of_orders(expanded(f), term.orders)

    def _f_at(self, point: Sequence[Expression], has_derivative: bool) -> list[Expression]:
        if table := self.problem.data:
            wanted = tuple(map(rational_value, point))
            return [self.context.constant(row[-1]) for row in table.rows if row[:-1] == wanted]
        return self.branches.at(point, has_derivative) if self.branches else [on_piece(self.problem.f, 0)]

    def has_usual_f_at(self, point: Sequence[Expression], has_derivative: bool) -> bool:
        """Return whether f has one expression on the whole domain, and that expression holds at the point too."""
        found = self._f_at([expanded(x) for x in point], has_derivative)
        return bool(found) and not self.problem.data and all(u == self.problem.f for u in found)

    def with_pieces_of_f(self, condition: Condition, at: Token) -> list[Condition]:
        """Return the condition, with f's branches written out wherever a certificate's f would mean something else.

        A certificate knows f only by its expressions on the pieces of the domain. So for f = "1 on [0,1]; 5 on [2,3]"
        and the domain [0,1], the condition p(2) = f(2) becomes p(2) = 5. So does a value at a row of a table.
        """
        of_f = [term for term in condition.terms if term.of == "f"]
        if self.problem.data:
            return [self._written_out(condition, [term for term in of_f if term.at], at, None)]
        if self.branches is None:
            return [condition]
        at_points = [term for term in of_f if term.at and not self.has_usual_f_at(term.at, any(term.orders))]
        condition = self._written_out(condition, at_points, at, None)
        on_set, f = [term for term in of_f if not term.at], self.problem.f
        has_derivative = any(any(term.orders) for term in on_set)
        # A certificate has no term of an f in pieces in a condition on values that jump, in one variable.
        may_jump = at.key != "error" and len(self.variables) == 1 and self.problem.roughness(condition) == 1
        is_listed = condition.on is None and not (may_jump and not has_derivative)
        if not on_set or (is_listed and not has_derivative):
            return [condition]
        branches = self.branches.on(condition.on or self.branches.domain, has_derivative)
        is_as_on_domain = isinstance(f, tuple) and branches == list(zip(f, self.problem.domain))
        if all(u == f for u, _ in branches) or (is_as_on_domain and is_listed):
            return [condition]
        found = []
        for u, group in groupby(branches, key=lambda branch: branch[0]):
            found.append(replace(self._written_out(condition, on_set, at, u), on=tuple(part for _, part in group)))
        return found

    def _written_out(self, condition: Condition, terms: list[Derivative], at: Token, f: Expression | None) -> Condition:
        """Return the condition with these terms of f moved into its rest. Those with no point take the given f."""
        others = tuple(term for term in condition.terms if term not in terms)
        return replace(condition, terms=others, rest=self.explicit(LinearForm(tuple(terms), condition.rest), at, f))

    def differentiated(self, u: Expression, variable: int, at: Token) -> Expression:
        """Return the derivative by the variable with this index."""

        def slope(v: Expression) -> Expression:
            if isinstance(v, fmpq_mpoly):
                return v.derivative(variable)
            return self.constant(0) if v.is_constant() else self.checked(derivative(expanded(v), variable), at)

        form = self.form(u, at)
        terms = [replace(term, factor=slope(term.factor)) for term in form.terms]
        for term in (term for term in form.terms if term.at is None):
            check_limit(at, "the derivative is", sum(term.orders) + 1, limits.ORDER, "order {}")
            terms.append(replace(term, orders=tuple(k + (i == variable) for i, k in enumerate(term.orders))))
        return self._expression([term for term in terms if rational_value(term.factor) != 0], slope(form.rest), at)

    def evaluated(self, u: Expression, point: Sequence[Expression], at: Token) -> Expression:
        """Return the value at a point of constants. At the variables themselves, as in p(x), it is the expression."""
        if list(point) == list(self.context.gens()):
            return u
        if not all(x.is_constant() for x in point):
            raise at.error("p and f take a point of constants; write * for a product, and 'on' for a set")

        def value(v: Expression) -> Expression:
            return self.checked(expression.substituted(v, point, self.context), at)

        self.points.append(point)
        form = self.form(u, at)
        terms = [replace(term, factor=value(term.factor), at=term.at or tuple(point)) for term in form.terms]
        return self._expression(terms, value(form.rest), at)
