"""The expressions of the proofs as the library's terms, and the algebraic constants in them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce

from flint import arb, ctx, fmpq, fmpq_mpoly

from certify.coq.terms import Definitions, applied, integer, lines
from certify.coq.version2.refusal import unknown_function
from certify.problem.constants import ball_of
from certify.problem.expression import Call, Expression, calls_in, expanded, rational_value

FUNCTIONS = {"abs": "Abs", "sign": "Sign", "exp": "Exp", "log": "Ln", "sin": "Sin", "cos": "Cos", "atan": "Atan"}
LONG = 200  # A term of more characters gets a name, and is written once.
ALIKE_BITS = 512  # Two roots of one polynomial that agree this far are taken for one.


def rational(value: fmpq | int) -> str:
    return applied("Num", integer(fmpq(value).p), fmpq(value).q)


def variable(i: int) -> str:
    return f"(Var (X {i}))"


@dataclass
class _Root:
    """One of the library's constants. The statement may give it an interval. `inner` are those in its polynomial."""

    call: Expression
    coefficients: list[str]
    polynomial: str
    inner: list[int]
    interval: list[str] = field(default_factory=list)


class TermWriter:
    """Writes expanded expressions, and numbers each `rootof` after those inside it."""

    def __init__(self, definitions: Definitions) -> None:
        self._name = definitions.name
        self._roots: list[_Root] = []
        self._numbers: dict[str, int] = {}

    def __call__(self, u: Expression) -> str:
        text = self._polynomial(u) if isinstance(u, fmpq_mpoly) else self._call(u)
        return text if len(text) < LONG else self._name("term", text)

    def _polynomial(self, g: fmpq_mpoly) -> str:
        def monomial(exponent: Sequence[int], c: fmpq) -> str:
            powers = (variable(i) if k == 1 else applied("Pow", variable(i), k) for i, k in enumerate(exponent) if k)
            return reduce(lambda u, v: applied("Mul", u, v), powers, rational(c))

        return _balanced("Add", [monomial(list(map(int, k)), c) for k, c in g.terms()] or [rational(0)])

    def _call(self, u: Call) -> str:
        if u.name == "rootof":
            return applied("Root", self._number(u))
        arguments = [self(v) for v in u.arguments]
        match u.name:
            case "+" | "*":
                return _balanced("Add" if u.name == "+" else "Mul", arguments)
            case "/":
                inverse = applied("Call Inv", arguments[1])
                return inverse if rational_value(u.arguments[0]) == 1 else applied("Mul", arguments[0], inverse)
            case "^":
                base = applied("Call", applied("Radical", u.exponent.q), arguments[0]) if u.is_root else arguments[0]
                return base if u.exponent.p == 1 else applied("Pow", base, u.exponent.p)
            case "pi":
                return "Pi"
        if u.name not in FUNCTIONS:
            raise unknown_function(u.name)
        return applied("Call", FUNCTIONS[u.name], *arguments)

    def _new_root(self, root: Call) -> _Root:
        coefficients = [self(c) for c in root.arguments[2:]]
        q = reduce(lambda rest, c: f"(Add {c} (Mul {variable(0)} {rest}))", reversed(coefficients), rational(1))
        inner = [self._number(part) for c in root.arguments[2:] for part in calls_in(c) if part.name == "rootof"]
        return _Root(root, coefficients, applied("Term", self._name("equation", q)), inner)

    def _number(self, root: Call) -> int:
        """Return the number of a root. Which one it gets is only advice, as Coq proves all that it uses of a root."""
        if (key := " ".join(map(self, root.arguments))) not in self._numbers:
            new = self._new_root(root)
            with ctx.workprec(ALIKE_BITS):
                alike = (old.coefficients == new.coefficients and _overlap(old.call, root) for old in self._roots)
                self._numbers[key] = next((k for k, same in enumerate(alike) if same), len(self._roots))
            if self._numbers[key] == len(self._roots):
                self._roots.append(new)
        return self._numbers[key]

    def stated_root(self, root: Call, low: str, high: str, polynomial: str) -> str:
        """Return the term of a root that the statement defines by these formulas."""
        new = self._new_root(Call("rootof", tuple(map(expanded, root.arguments)), root.ring))
        new.polynomial, new.interval = polynomial, [low, high]
        self._roots.append(new)
        return applied("Root", len(self._roots) - 1)

    def roots(self, bits: int) -> tuple[str, int]:
        """Return the library's list of roots, each known to so many bits at least, and the bits that this needs.

        A root is known better than any root over it, so that the signs of that one's polynomial show.
        """
        lengths = [bits] * len(self._roots)
        for k in reversed(range(len(lengths))):
            for i in self._roots[k].inner:
                lengths[i] = max(lengths[i], lengths[k] + bits)
        return lines(map(_isolated, self._roots, lengths)), max(lengths, default=0) + bits


def _balanced(operator: str, operands: Sequence[str]) -> str:
    """Return a sum or a product as a shallow tree, as Coq recurses on the depth."""
    if (half := len(operands) // 2) == 0:
        return operands[0]
    return applied(operator, _balanced(operator, operands[:half]), _balanced(operator, operands[half:]))


def _overlap(a: Expression, b: Expression) -> bool:
    return ball_of(a).overlaps(ball_of(b))


def _isolated(root: _Root, bits: int) -> str:
    with ctx.workprec(4 * bits):
        centre = (ball_of(root.call) * arb(2) ** bits).mid().fmpq().floor()
    narrow = [rational(fmpq(centre + step, 2**bits)) for step in (-1, 2)]
    return applied("Isolated", *(root.interval or (applied("Term", end) for end in narrow)), root.polynomial, *narrow)
