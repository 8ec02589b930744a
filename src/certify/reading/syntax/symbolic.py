"""One node of a SymPy tree, as tokens with its children between them. Nothing is printed and read back."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import sympy
from flint import ctx, fmpq, fmpq_poly
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom, to_nnf

from certify.errors import InputError
from certify.problem.constants import real_root_balls
from certify.problem.functions import FUNCTIONS
from certify.reading import limits
from certify.reading.syntax.scanner import tokenize
from certify.reading.syntax.tokens import OPEN_CASE, Token, check_limit, joined, shown

_SHAPES = {
    "(+)": sympy.Add,
    "(*)": sympy.ProductSet,
    "(^)": sympy.Pow,
    "(and)": sympy.And,
    "(or)": sympy.Or | sympy.Union,
    "(,)": sympy.Point | sympy.Tuple,
    "{,}": sympy.FiniteSet,
}


def parts_of(node: Any, key: str) -> Iterable[object]:
    """Return a node that is no symbol and no plain number as tokens and children: Add(u, v) is ( u + v ).

    The caller turns the children into tokens in their turn.
    """
    name = "lgamma" if isinstance(node, sympy.loggamma) else type(node).__name__.lower()
    if node is sympy.pi:
        return [Token("pi", key, "pi")]
    if node is sympy.E:
        return _call("exp", [1], key)
    if node is sympy.oo and key == "norm":
        return [Token("name", key, "inf")]
    if node in (sympy.oo, -sympy.oo):
        raise InputError(f"{key}: infinity is not allowed: numbers must be finite and the domain bounded")
    if node is sympy.I:
        raise InputError(f"{key}: complex numbers are not read")
    if isinstance(node, sympy.Poly | sympy.AlgebraicNumber):
        return [node.as_expr()]
    if node in (sympy.GoldenRatio, sympy.TribonacciConstant):
        return [node.rewrite(sympy.sqrt)]
    if isinstance(node, sympy.Lambda):
        return [node.expr]
    if isinstance(node, sympy.CRootOf):
        return _root(node, key)
    if isinstance(node, BooleanAtom):
        return joined("(<=)", (0, 1) if node else (1, 0), key)
    if isinstance(node, Relational):
        return joined(f"({node.rel_op.replace('==', '=')})", node.args, key)
    if isinstance(node, sympy.Interval):
        return joined(f"{'(' if node.left_open else '['},{')' if node.right_open else ']'}", node.args[:2], key)
    if isinstance(node, sympy.Polygon):
        return _call("polygon", node.vertices, key, "word")
    if isinstance(node, sympy.Mul):
        return _product(node.args, key)
    if isinstance(node, AppliedUndef | sympy.Derivative | sympy.Subs) and key in ("subject", "error"):
        return _p_or_f(node, key)
    is_function = isinstance(node, sympy.Function | sympy.Max | sympy.Min) and not isinstance(node, AppliedUndef)
    if is_function and name in FUNCTIONS:
        return _call(name, node.args, key)
    if isinstance(node, sympy.chebyshevt | sympy.chebyshevu):
        return _call(name[-1].upper(), node.args, key, "name")
    if shape := next((shape for shape, types in _SHAPES.items() if isinstance(node, types)), ""):
        return joined(shape, node.args, key)
    raise InputError(f"{key}: SymPy's {shown(type(node).__name__)} is not read here")


def _call(name: str, arguments: Iterable[object], key: str, kind: str = "function") -> list[object]:
    return [Token(kind, key, name), *joined("(,)", arguments, key)]


def _product(factors: tuple[Any, ...], key: str) -> Iterable[object]:
    """SymPy holds sin(x)/x as sin(x) * x^-1. Only as one quotient is it filled in at 0."""
    below = [u for u in factors if u.is_Pow and u.exp.is_Rational and u.exp < 0]
    top = joined("(*)", [u for u in factors if u not in below] or [1], key)
    if not below:
        return top
    bottom = joined("(*)", [u.base if u.exp == -1 else sympy.Pow(u.base, -u.exp, evaluate=False) for u in below], key)
    return [Token("(", key), *top, Token("/", key), *bottom, Token(")", key)]


def _p_or_f(node: Any, key: str) -> list[object]:
    """Spell p(x), a derivative, or one at a point, which SymPy holds as Subs(Derivative(p(x, 0), x), x, 1)."""
    values: dict[Any, Any] = {}
    while isinstance(node, sympy.Subs):
        values |= dict(zip(node.variables, node.point))
        node = node.expr
    if not isinstance(node, sympy.Derivative):
        if not isinstance(node, AppliedUndef) or node.name not in ("p", "f"):
            raise InputError(f"{key}: the unknown functions are p and f, as in Function('p')(x)")
        return _call(node.name, [x.subs(values) for x in node.args], key, "name")
    if not isinstance(node.expr, AppliedUndef) or node.expr.name not in ("p", "f"):
        if values:
            raise InputError(f"{key}: take the derivative of p or f alone at a point")
        return _call("diff", [node.expr, *(part for pair in node.variable_count for part in pair)], key, "name")
    orders = [part for x, count in node.variable_count for part in (_argument(node.expr, x, key), count)]
    point = [x.subs(values) for x in node.expr.args]
    return [*_call("diff", [Token("name", key, node.expr.name), *orders], key, "name"), *joined("(,)", point, key)]


def _argument(function: Any, x: Any, key: str) -> Token:
    """Return the variable of a derivative, with its place among the arguments. Refuse what needs the chain rule."""
    places = [i for i, argument in enumerate(function.args) if argument.has(x)]
    if not x.is_Symbol or [function.args[i] for i in places] != [x]:
        raise InputError(f"{key}: take the derivative of {function.name} at the variables themselves, as in p(x, y)")
    return replace(tokenize(key, x.name)[0], kind="name", source="", number=fmpq(places[0]))


def _root(node: Any, key: str) -> Iterator[object]:
    """Yield root(polynomial, near). SymPy numbers the real roots of an irreducible polynomial first, upward."""
    coefficients = [int(c) for c in reversed(node.poly.all_coeffs())]
    check_limit(key, "a CRootOf is", len(coefficients) - 1, limits.WORKING_FIELD_DEGREE, "degree {}")
    yield from (Token("function", key, "root"), Token("(", key))
    for power, coefficient in enumerate(coefficients):
        yield from (Token("+", key), coefficient, Token("name", key, "_"), Token("^", key), power)
    with ctx.workprec(64):  # The balls are disjoint at any precision.
        roots = [x.mid().fmpq() for x in real_root_balls(fmpq_poly(coefficients))]
    if node.index >= len(roots):
        raise InputError(f"{key}: a CRootOf is not a real number")
    yield from (Token(",", key), Token("number", key, number=roots[node.index]), Token(")", key))


def piecewise_parts(node: Any, key: str) -> Iterator[object]:
    """Yield "u on set; ..." for an expression with Piecewise in it. A case holds where no earlier one does."""
    check_limit(key, "its cases are", 2 ** (len(node.atoms(sympy.Piecewise)) - 1), limits.PIECES, "{} pieces")
    whole = sympy.piecewise_fold(node)
    if not isinstance(whole, sympy.Piecewise) or len(whole.args) > limits.PIECES:
        raise InputError(f"{key}: write one Piecewise, with up to the limit of {limits.PIECES} cases")
    for i, (value, condition) in enumerate(whole.args):
        where = to_nnf(sympy.And(condition, *(~earlier for _, earlier in whole.args[:i])), simplify=False)
        yield from [Token(",", key, ";")] if i else []
        yield from (value, Token("word", key, "on"), *_case(where, key))


def _case(condition: Any, key: str) -> Iterator[object]:
    """Spell a condition of Piecewise, in which a relation may be strict."""
    if isinstance(condition, sympy.Ne):
        condition = sympy.Or(sympy.Lt(*condition.args), sympy.Gt(*condition.args))
    yield Token("(", key)
    if isinstance(condition, sympy.And | sympy.Or):
        for i, part in enumerate(condition.args):
            yield from [Token(type(condition).__name__.lower(), key)] if i else []
            yield from _case(part, key)
    elif isinstance(condition, sympy.Lt | sympy.Gt):
        yield from (condition.lhs, Token(condition.rel_op, key, OPEN_CASE), condition.rhs)
    else:
        yield condition
    yield Token(")", key)
