"""What a general problem's JSON means by the specification, and what an exported statement defines, both in mpmath.

It shares no code with the package.
"""

import itertools
import math
import re
from functools import partial

import mpmath
from coq.reading import HELPERS, OF_COQ, WITH_COQUELICOT, definitions, joined, tree, value
from mpmath import mpf


class Undefined(ArithmeticError):
    pass


def where(is_defined, function):
    def checked(u, *rest):
        if not is_defined(u):
            raise Undefined
        return function(u, *rest)

    return checked


def rootof(a, b, *lower):
    return mpmath.findroot(lambda t: mpmath.polyval([1, *reversed(lower)], t), (a, b), solver="anderson")


OF_THE_FORMAT = {
    **{name: getattr(mpmath, name) for name in ("exp", "expm1", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")},
    "abs": abs,
    "max": max,
    "min": min,
    "rootof": rootof,
    "pi": lambda: +mpmath.pi,
    "sign": where(lambda u: u != 0, mpmath.sign),
    "sqrt": where(lambda u: u >= 0, mpmath.sqrt),
    "asin": where(lambda u: abs(u) <= 1, mpmath.asin),
    "acos": where(lambda u: abs(u) <= 1, mpmath.acos),
    "acosh": where(lambda u: u >= 1, mpmath.acosh),
    "atanh": where(lambda u: abs(u) < 1, mpmath.atanh),
    "sigmoid": mpmath.sigmoid,
    "pow": where(lambda u: u > 0, mpmath.power),
    "log": where(lambda u: u > 0, mpmath.log),
    "log2": where(lambda u: u > 0, lambda u: mpmath.log(u, 2)),
    "log1p": where(lambda u: u > -1, mpmath.log1p),
}


class Meaning:
    """A problem's JSON, as functions of mpmath's numbers. They raise ArithmeticError where they are undefined."""

    def __init__(self, problem):
        self.problem, self.d = problem, len(problem["variables"])
        self.knots = [[self.at(knot, ()) for knot in each] for each in problem.get("knots", [[]] * self.d)]

    def at(self, text, x):
        def word(match):
            if match[0][0].isdigit():
                return f"mpf('{match[0]}')"
            return match[0] if match[2] else f"x[{self.problem['variables'].index(match[0])}]"

        code = re.sub(r"[\d.]+|(\w+)( *\()?", word, text).replace("^", "**")
        found = eval(code, OF_THE_FORMAT | {"mpf": mpf, "x": x})
        if isinstance(found, mpmath.mpc):
            raise Undefined
        return found

    def of_piece(self, key, piece, x):
        given = self.problem[key]
        return self.at(given[piece] if isinstance(given, list) else given, x)

    def smooth_at(self, i):
        smooth = self.problem.get("smooth", 0)
        return smooth[i] if isinstance(smooth, list) else smooth

    def members(self, x, cell=None):
        """With a cell, which has an index for each variable, they are its polynomials, wherever x is."""
        problem = self.problem

        def factor(axis, n, i):
            if i is None:
                return x[axis] ** n
            shifted = x[axis] - self.knots[axis][i]
            return shifted**n if (shifted > 0 if cell is None else cell[axis] > i) else 0

        if "basis" in problem:
            return [self.at(b, x) for b in problem["basis"]]
        is_list = isinstance(problem["degree"], list)
        limits = problem["degree"] if is_list else [problem["degree"] + 1] * self.d
        every = sorted(itertools.product(*(range(n, -1, -1) for n in limits)), key=sum)
        allowed = [k for k in every if is_list or sum(k) <= problem["degree"]]
        allowed = [k for k in allowed if problem.get("parity") in (None, ("even", "odd")[sum(k) % 2])]
        found = [
            math.prod(map(factor, range(self.d), k, choice))
            for choice in itertools.product(*([None, *range(len(each))] for each in self.knots))
            for k in allowed
            if all(i is None or n > self.smooth_at(i) for n, i in zip(k, choice))
        ]
        if problem["least"]:
            first, *others = (math.prod(map(pow, x, k)) for k in every if sum(k) == problem["degree"] + 1)
            found += [monomial - first for monomial in others]
        return found

    def p(self, x, cell=None):
        return sum(coefficient(j) * b for j, b in enumerate(self.members(x, cell)))

    def error(self, piece, x):
        f, weight = self.of_piece("f", piece, x), self.problem.get("weight")
        return abs(
            (f - self.p(x)) * (1 if weight is None else 1 / f if weight is True else self.of_piece("weight", piece, x))
        )

    def form(self, condition, piece, x):
        total = self.at(condition["rest"], x)
        for term in condition["terms"]:
            g = self.p if term["of"] == "p" else partial(self.of_piece, "f", piece)
            point = x if term["at"] is None else [self.at(a, ()) for a in term["at"]]
            total += self.at(term["factor"], x) * derivative(g, point, term["orders"])
        return total

    def curvature(self, sign, xu):
        x, u = xu[: self.d], xu[self.d :]
        return sign * mpmath.diff(lambda t: self.p([a + t * b for a, b in zip(x, u)]), 0, 2)

    def jump(self, terms, knot, _):
        left, right = (
            mpmath.diff(lambda t: self.p([t]), knot + h, self.problem["smooth"] + 1) for h in (-1e-30, 1e-30)
        )
        return sum(self.at(term["factor"], [knot]) for term in terms) * (right - left)

    def holds(self, pieces, x):
        return any(
            all(self.at(g, x) >= 0 for g in piece["inequalities"]) and not piece["equations"] for piece in pieces
        )

    def errors(self):
        """Return each sentence as its set, its form, its relation, and the knots that it leaves out."""
        domain = self.problem["domain"]
        if any(isinstance(self.problem.get(key), list) for key in ("f", "weight")):
            return [([piece], partial(self.error, i), "<=", []) for i, piece in enumerate(domain)]
        return [(domain, partial(self.error, 0), "<=", [])]

    def conditions(self):
        problem = self.problem
        for node in problem["interpolate"]:
            point = [self.at(f"0 + {a}", ()) for a in node]
            yield None, lambda _, x=point: self.p(x) - self.of_piece("f", 0, x), "=", []
        for condition in problem.get("subject", []):
            terms, relation, on = condition["terms"], condition["relation"], condition["on"] or problem["domain"]
            texts = [condition["rest"], *(term["factor"] for term in terms)]
            has_variable = any(set(re.findall(r"\w+", text)) & set(problem["variables"]) for text in texts)
            if relation in ("convex", "concave"):
                yield on, partial(self.curvature, 1 if relation == "convex" else -1), "curvature", []
            elif all(term["at"] for term in terms) and not has_variable:
                yield None, partial(self.form, condition, 0), relation, []
            elif isinstance(problem["f"], list) and any(term["of"] == "f" for term in terms):
                yield from (([piece], partial(self.form, condition, i), relation, []) for i, piece in enumerate(on))
            else:
                yield from self._on_cells(condition, on)

    def _on_cells(self, condition, on):
        of_p = [term for term in condition["terms"] if term["of"] == "p" and not term["at"]]
        excess = {id(term): term["orders"][0] - self.problem.get("smooth", 0) for term in of_p}
        knots = self.knots[0] if any(n > 0 for n in excess.values()) else []
        yield on, partial(self.form, condition, 0), condition["relation"], knots
        if highest := [term for term in of_p if excess[id(term)] == 2]:
            inner = (knot for knot in knots if all(self.holds(on, [knot + h]) for h in (-1e-30, 1e-30)))
            yield from ((None, partial(self.jump, highest, knot), condition["relation"], []) for knot in inner)


def derivative(g, point, orders):
    """At an end of where g is defined, it is taken from the right."""
    g(point)
    try:
        return mpmath.diff(lambda *y: g(y), point, orders)
    except Undefined:
        return mpmath.diff(lambda *y: g(y), point, orders, direction=1)


def coefficient(j):
    return mpmath.sin(1 + 7 * int(j) ** 2)


def is_defined(form, x):
    try:
        form(x)
    except ArithmeticError:
        return False
    return True


def agree(u, v):
    return abs(u - v) <= mpf(10) ** -20 * (abs(v) + mpf(10) ** -5)


class Statement:
    """The definitions of a file. `names` gives each function its meaning, and `unfolded` a proposition its body."""

    def __init__(self, file):
        self.stated, self.names = definitions(file, WITH_COQUELICOT), OF_COQ | {"c": coefficient}
        first_p = min(name for name in self.stated if re.fullmatch(r"p\d*", name))
        self.variables = re.search(r"\(([\w ]+) : R\)$", self.stated[first_p][0])[1].split()
        assert len(set(self.variables)) == len(self.variables)
        assert not set(self.variables) & {"c", "e", "k", *OF_COQ, *HELPERS, *self.stated}
        self.bodies = {}
        for name in list(self.stated):
            if name in HELPERS:
                written, self.names[name] = HELPERS[name]
                assert self.stated.pop(name) == written
            elif re.fullmatch(r"(domain|set|part|defined|error|[fpwr])[\d_]*", name):
                self._define(name, *self.stated.pop(name))

    def _define(self, name, parameters, body):
        own = f"({' '.join(self.variables)} : R)"
        first = {"p": "(c : nat -> R) ", "error": "c "}.get(name.rstrip("0123456789_"), "")
        assert parameters == ("" if name[0] == "r" else first + own)
        self.bodies[name] = tree(body)
        bound = (*"c"[: len(first)], *self.variables) if parameters else ()
        self.names[name] = value(("fun", bound, self.bodies[name]), dict(self.names))

    def unfolded(self, proposition):
        """Return a set as its pieces, each a list of constraints."""
        head, arguments = proposition, []
        while head[0] == "call":
            _, head, argument = head
            arguments.insert(0, argument)
        if arguments:
            assert arguments == self.variables
            return [[g for g in joined(piece, "/\\") if g != "True"] for piece in joined(self.bodies[head], "\\/")]
        return [piece for part in joined(proposition, "\\/") for piece in self.unfolded(part)]

    def sentences(self, name, parameters):
        """Return the parts of a conjunction, where each stands in brackets."""
        given, body = self.stated.pop(name)
        assert given == parameters
        depths = itertools.accumulate((c == "(") - (c == ")") for c in body)
        marked = "".join("\n" if depth == 0 and c in "/\\" else c for c, depth in zip(body, depths))
        parts = [part.strip() for part in marked.split("\n\n")]
        return list(map(tree, parts if all(part[0] + part[-1] == "()" for part in parts) else [body]))
