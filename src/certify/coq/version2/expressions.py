"""The problem's expressions as formulas of the statement, and what each needs to be defined."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

from flint import fmpq, fmpq_mpoly

from certify.coq import formulas
from certify.coq.formulas import CALL, POWER, PRODUCT, WORD, Formula, definition, number
from certify.coq.terms import applied
from certify.coq.version2.refusal import unknown_function
from certify.coq.version2.terms import FUNCTIONS as CONSTRUCTORS
from certify.coq.version2.terms import TermWriter
from certify.problem.expression import Call, Expression, calls_in, formula_at, rational_value
from certify.problem.functions import FUNCTIONS, Abbreviation

# Coq's name for each function that it has, and the library's formula that the name unfolds to.
_SINE, _COSINE, _EXP, _LN = (f"(Function {name} {{0}})" for name in ("Sin", "Cos", "Exp", "Ln"))
_EXP_OF_MINUS = "(Function Exp (Opposite {0}))"
_IN_COQ = {
    **{name: (name, f"(Function {constructor} {{0}})") for name, constructor in CONSTRUCTORS.items()},
    "abs": ("Rabs", "(Function Abs {0})"),
    "log": ("ln", _LN),
    "max": ("Rmax", "(Max {0} {1})"),
    "min": ("Rmin", "(Min {0} {1})"),
    "pow": ("Rpower", f"(Function Exp (Times {{1}} {_LN}))"),
    "tan": ("tan", f"(Quotient {_SINE} {_COSINE})"),
    "sinh": ("sinh", f"(Quotient (Minus {_EXP} {_EXP_OF_MINUS}) (Integer 2))"),
    "cosh": ("cosh", f"(Quotient (Plus {_EXP} {_EXP_OF_MINUS}) (Integer 2))"),
    "tanh": ("tanh", "(Tanh {0})"),
}
_RELATIONS = {">=": "AtLeast0", ">": "Above0", "=": "Is0", "<>": "IsNot0"}

_ROOT = definition(
    "The n-th root of u >= 0.", "root (n : nat) (u : R) : R", "if Rle_dec u 0 then 0 else Rpower u (/ INR n)"
)
_GREATEST_ROOT = definition(
    "The greatest root of q from a to b.",
    "greatest_root (a b : R) (q : R -> R) : R",
    "real (Lub_Rbar (fun t => a <= t <= b /\\ q t = 0))",
)


@dataclass(frozen=True)
class Assertion:
    """A proposition as a reader sees it, and as the library's `assertion`."""

    text: str
    data: str


def compared(u: Formula, relation: str) -> Assertion:
    """Return the assertion that u has this relation to 0."""
    return Assertion(f"{u.text} {relation} 0", applied("pair", _RELATIONS[relation], u.data))


def called(name: str, arguments: Iterable[Formula], data: str) -> Formula:
    """Return a function of the statement at its arguments, given the data that this unfolds to."""
    return Formula(" ".join((name, *(u.within(WORD) for u in arguments))), data, CALL)


def quotient(u: Formula, v: Formula) -> Formula:
    return Formula(f"{u.within(PRODUCT)} / {v.within(POWER)}", applied("Quotient", u.data, v.data), PRODUCT)


def _in_coq(name: str, *arguments: Formula) -> Formula:
    text, data = _IN_COQ[name]
    return called(text, arguments, data.format(*(u.data for u in arguments)))


def _means(part: Call) -> Expression:
    """Return what a function that Coq lacks is short for."""
    if not isinstance(function := FUNCTIONS.get(part.name), Abbreviation):
        raise unknown_function(part.name)
    return formula_at(function.means, part.arguments, part.ring)


class FormulaWriter:
    """Writes expressions at a point of formulas. `paragraphs` has the definitions that they have needed so far."""

    def __init__(self, terms: TermWriter) -> None:
        self._terms = terms
        self._roots: dict[str, Formula] = {}
        self.paragraphs: dict[str, None] = {}

    def __call__(self, u: Expression, point: Sequence[Formula]) -> Formula:
        if isinstance(u, fmpq_mpoly) or u.name in ("+", "*"):
            return formulas.combination(self.summands(u, point))
        if u.name == "rootof":
            return self._rootof(u)
        arguments = [self(v, point) for v in u.arguments]
        match u.name:
            case "/":
                return quotient(*arguments)
            case "^":
                return formulas.power(self._root(arguments[0], int(u.exponent.q)), int(u.exponent.p))
            case "pi":
                return Formula("PI", "(Term Pi)")
        return _in_coq(u.name, *arguments) if u.name in _IN_COQ else self(_means(u), point)

    def summands(self, u: Expression, point: Sequence[Formula]) -> list[tuple[fmpq, list[Formula]]]:
        """Return the terms of a sum, each as a rational and its other factors."""
        if isinstance(u, fmpq_mpoly):
            return formulas.polynomial_terms(u, point)
        if u.name == "+":
            return [term for v in u.arguments for term in self.summands(v, point)]
        return [self.factors(u, point)]

    def factors(self, u: Expression, point: Sequence[Formula]) -> tuple[fmpq, list[Formula]]:
        """Return a product as a rational and its other factors."""
        if isinstance(u, fmpq_mpoly) and len(u) <= 1:
            return (self.summands(u, point) or [(fmpq(0), [])])[0]
        if isinstance(u, Call) and u.name == "*":
            parts = [self.factors(v, point) for v in u.arguments]
            return reduce(lambda a, b: (a[0] * b[0], a[1] + b[1]), parts)
        return fmpq(1), [self(u, point)]

    def distance(self, x: Formula, a: Expression) -> Formula:
        """Return x - a, for a constant a."""
        return formulas.combination([(fmpq(1), [x]), *((-c, factors) for c, factors in self.summands(a, ()))])

    def needs(self, u: Expression, point: Sequence[Formula]) -> list[Assertion]:
        """Return what must hold for the expression to be defined, but for what a rational number plainly meets."""
        found: list[Assertion] = []
        for part in calls_in(u):
            if part.name == "rootof":
                found.append(compared(self._polynomial_of(part, self._rootof(part)), "="))
            elif part.name == "tan":
                found.append(compared(_in_coq("cos", self(part.arguments[0], point)), "<>"))
            elif part.is_root or part.name in ("/", "sign", "log", "pow"):
                v = part.arguments[part.name == "/"]
                relation = ">=" if part.is_root else ">" if part.name in ("log", "pow") else "<>"
                if (rational_value(v) or 0) <= 0:
                    found.append(compared(self(v, point), relation))
            elif part.as_written[0] in FUNCTIONS and part.name not in (*_IN_COQ, "pi"):
                found += self.needs(_means(part), point)
        return found

    def _root(self, u: Formula, n: int) -> Formula:
        if n <= 2:
            return u if n == 1 else called("sqrt", [u], applied("Sqrt", u.data))
        self.paragraphs[_ROOT] = None
        return called(f"root {n}", [u], applied("Function", applied("Radical", n), u.data))

    def _polynomial_of(self, root: Call, t: Formula) -> Formula:
        lower = [self.factors(c, ()) for c in root.arguments[2:]]
        terms = [
            (c, [*factors, *formulas.monomial([k], [t])]) for k, (c, factors) in enumerate([*lower, (fmpq(1), [])])
        ]
        return formulas.combination([(c, factors) for c, factors in reversed(terms) if c or len(factors) > 1])

    def _rootof(self, root: Call) -> Formula:
        a, b = (number(rational_value(end) or 0) for end in root.arguments[:2])
        q = self._polynomial_of(root, *formulas.coordinates("t"))
        body = f"greatest_root {a.within(WORD)} {b.within(WORD)} (fun t => {q.text})"
        if body not in self._roots:
            name = f"r{len(self._roots) + 1}"
            self._roots[body] = Formula(name, applied("Term", self._terms.stated_root(root, a.data, b.data, q.data)))
            self.paragraphs |= dict.fromkeys((_GREATEST_ROOT, definition("A constant.", f"{name} : R", body)))
        return self._roots[body]
