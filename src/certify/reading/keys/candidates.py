"""The candidate of `certify check`: the user's own P or approximant, with the numbers that `let` names.

It is read as a polynomial over a real number field, as any expression, or as both.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq, fmpq_mpoly

from certify.algebra.fields import RATIONALS, ZERO, Number, X
from certify.checker.theorem import GENERATOR, Root
from certify.errors import InputError, Rejected
from certify.problem.expression import Expression, is_algebraic, is_polynomial
from certify.problem.products import exact_product
from certify.problem.statement import Exponent, ring
from certify.reading import limits
from certify.reading.keys import fields
from certify.reading.syntax.expressions import ExpressionArithmetic
from certify.reading.syntax.lists import enclosed, split
from certify.reading.syntax.names import with_functions, with_products
from certify.reading.syntax.parser import Arithmetic, Parser, Value, parse
from certify.reading.syntax.polynomials import PolynomialArithmetic, height
from certify.reading.syntax.tokens import DECIMAL_COMMA, WORDS, Token, Tokens, check_limit


@dataclass(frozen=True)
class Candidate:
    """P in ring((*variables, GENERATOR)), reduced modulo the field's polynomial.

    The field is the least that holds P's coefficients, or None if they are rational. Its polynomial is irreducible,
    with coprime whole coefficients and a positive leading one.
    """

    polynomial: fmpq_mpoly
    field: Root | None = None


def read_candidate(tokens: Tokens, let: Tokens, variables: Sequence[str]) -> tuple[Candidate | None, Expression | None]:
    """Return the tokens as a polynomial over a field and as an expression, each if it is one, or raise InputError."""
    names = {*variables, *(name.text for name, after in pairwise(let) if after.kind == "=")}
    tokens, let = with_functions(tokens, names), with_functions(let, names)
    has_calls = any(t.kind in ("function", "pi") and t.text not in ("sqrt", "root") for t in (*tokens, *let))
    try:
        expression = _value(tokens, let, ExpressionArithmetic(variables), lambda u: u.is_constant())
    except (InputError, Rejected):
        if has_calls:
            raise
        return _polynomial(tokens, let, variables), None
    if has_calls or not (is_polynomial(expression) and is_algebraic(expression)):
        return None, expression
    return _polynomial(tokens, let, variables), expression


def _polynomial(tokens: Tokens, let: Tokens, variables: Sequence[str]) -> Candidate:
    arithmetic = _FieldArithmetic(variables)
    value = _value(tokens, let, arithmetic, lambda p: not arithmetic.degree(p))
    coefficients = arithmetic.coefficients(value, tokens[0])
    roots = [arithmetic.element(number, tokens[0]) for number in arithmetic.roots.values()]
    field, elements = fields.subfield(arithmetic.field, list(coefficients.values()), roots)
    if (degree := field.polynomial.degree()) > limits.FIELD_DEGREE:
        cause = f"its coefficients need a field of degree {degree}, past the limit of {limits.FIELD_DEGREE}"
        raise InputError(f"{tokens[0].key}: {cause}")
    terms = {(*k[:-1], i): c for k, element in zip(coefficients, elements) for i, c in enumerate(element.coeffs())}
    return Candidate(ring((*variables, GENERATOR)).from_dict(terms), field if degree > 1 else None)


def _value(tokens: Tokens, let: Tokens, arithmetic: Arithmetic[Value], is_number: Callable[[Value], bool]) -> Value:
    """Return the value of the tokens, with the names that `let` defines: a bracketed list of `name = number`."""
    parts, commas = split(let[1:-1], ",")
    for index, definition in enumerate(parts if let else ()):
        if index and commas[index - 1].between_digits:
            raise commas[index - 1].error(DECIMAL_COMMA)
        definition = definition[1:-1] if enclosed(definition) else definition
        if len(definition) < 3 or definition[0].kind not in WORDS or definition[1].kind != "=":
            cause = "write name = number, as in let='a = sqrt(2)'"
            raise definition[0].error(cause) if definition else InputError(f"let: {cause}")
        name = definition[0].text
        if name in arithmetic.names:
            raise definition[0].error(f"{name} is {'a variable' if name in arithmetic.variables else 'defined twice'}")
        value = Parser(with_products(definition[2:], {*arithmetic.names, name}), arithmetic).whole_text()
        if not is_number(value):
            raise definition[2].error(f"{name} must be a number, but it depends on a variable")
        arithmetic.names[name] = value
    return parse(tokens, arithmetic)


class _FieldArithmetic(PolynomialArithmetic):
    """Arithmetic over a real number field that grows as roots are met.

    After the variables, the ring has a name for a root's unknown, and one for the generator of each field so far.
    So a value that was read in an earlier field keeps its meaning, and `reduced` brings it into the latest.
    """

    def __init__(self, variables: Sequence[str]) -> None:
        most_fields = limits.WORKING_FIELD_DEGREE.bit_length()  # Each new field at least doubles the degree.
        super().__init__(variables, ("_y", *(f"_a{i}" for i in range(most_fields))))
        self.width = len(variables) + 1  # The variables and the unknown.
        self.field = RATIONALS
        self.generators = [X]  # Of each field so far, as elements of the latest.
        self.roots: dict[str, fmpq_mpoly] = {}

    def in_ring(self, element: Number) -> fmpq_mpoly:
        """Return an element of the latest field as a constant of the ring."""
        before = (0,) * (self.width + len(self.generators) - 1)
        after = (0,) * (self.context.nvars() - len(before) - 1)
        return self.context.from_dict({(*before, i, *after): c for i, c in enumerate(element.coeffs())})

    def coefficients(self, p: fmpq_mpoly, at: Token) -> dict[Exponent, Number]:
        """Return the coefficient, in the latest field, of each monomial in the variables and the unknown."""
        found: dict[Exponent, Number] = defaultdict(Number)
        for exponent, c in self.reduced(p, at).terms():
            found[exponent[: self.width]] += c * X ** int(sum(exponent[self.width :]))
        return dict(found)

    def element(self, p: fmpq_mpoly, at: Token) -> Number:
        return sum(self.coefficients(p, at).values(), ZERO)

    def reduced(self, p: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        if len(self.generators) == 1:
            return p
        modulus = self.in_ring(self.field.modulus)
        for index, generator in enumerate(self.generators[:-1], self.width):
            if p.degrees()[index] > 0:  # Horner's rule in the earlier generator.
                old, image, layers = self.context.gen(index), self.in_ring(generator), []
                while not p.is_zero():
                    p, layer = divmod(p, old)
                    layers.append(layer)
                for layer in reversed(layers):
                    p = (exact_product(p, image) + layer) % modulus
        p %= modulus
        self.charge(len(p), height(p), len(p) * len(modulus), at)
        return p

    def degree(self, p: fmpq_mpoly) -> int:
        return max((int(sum(exponent[: self.width])) for exponent in p.monoms()), default=0)

    def inverse(self, p: fmpq_mpoly, at: Token) -> fmpq_mpoly:
        p = self.reduced(p, at)
        if self.degree(p) or p.is_constant():
            return super().inverse(p, at)
        n = self.field.degree
        self.charge(n, height(p), n**3, at)
        return self.reduced(self.in_ring(self.field.inverse(self.element(p, at))), at)

    def radical(self, p: fmpq_mpoly, order: int, at: Token) -> fmpq_mpoly:
        p, element = self.reduced(p, at), self.element(p, at)
        if p.is_zero():
            return p
        return self._extend(f"{p} ^ 1/{order}", lambda: fields.positive_root(self.field, element, order), at)

    def unknown(self, at: Token) -> fmpq_mpoly:
        return self.context.gen(self.width - 1)

    def root(self, p: fmpq_mpoly, near: fmpq, at: Token) -> fmpq_mpoly:
        by_power = {int(exponent[-1]): c for exponent, c in self.coefficients(p, at).items()}
        if not any(by_power):
            raise at.error("root(polynomial, near) needs a polynomial in one unknown, as in root(t^2 - 2, 1.4)")
        g = [by_power.get(power, ZERO) for power in range(max(by_power) + 1)]
        return self._extend(f"{p} near {near}", lambda: fields.adjoin(self.field, g, near), at)

    def _extend(self, description: str, adjoin: Callable[[], fields.Extension], at: Token) -> fmpq_mpoly:
        """Return the root with this description, moving to a larger field if it needs one."""
        if description not in self.roots:
            check_limit(at, "this is", len(self.roots) + 1, limits.ROOTS, "{} different roots")
            try:
                extension = adjoin()
            except InputError as error:
                raise at.error(str(error)) from None
            degree = extension.field.degree
            if degree > limits.WORKING_FIELD_DEGREE:
                raise at.error(f"this needs a field of degree {degree}, past the limit of {limits.FIELD_DEGREE}")
            if degree > self.field.degree:
                self.field = extension.field
                self.generators = [self.field.evaluate(old, extension.generator) for old in self.generators] + [X]
            self.roots[description] = self.in_ring(extension.root)
        return self.reduced(self.roots[description], at)
