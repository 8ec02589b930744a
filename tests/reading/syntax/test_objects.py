"""Python and SymPy values state the same request as text does."""

from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from numpy.polynomial import Chebyshev, Hermite, HermiteE, Laguerre, Legendre, Polynomial
from sympy import Eq, Interval, Piecewise
from sympy.abc import a, x, y

from certify.errors import InputError
from certify.reading import read_keys

p = sympy.Function("p")
LINE = {"domain": "[-1,1]", "degree": 2}


def read(keys):
    target = {} if "k" in keys else {"f": "x*y"}
    return read_keys(target | {"domain": "ball"} | keys, frozenset({"P", "let"}))


@pytest.mark.parametrize(
    ("objects", "texts"),
    [
        ({"f": x**3 * y - x / 2}, {"f": "x^3*y - x/2"}),
        ({"f": 0.1 * x**2}, {"f": "x^2/10"}),
        ({"f": sympy.Poly(x * y + 1)}, {"f": "x*y + 1"}),
        ({"f": sympy.Symbol("x_1") * sympy.IndexedBase("x")[2]}, {"f": "x1*x2"}),
        ({"f": sympy.Symbol("xy") * x}, {"f": "xy*x", "vars": "x,xy"}),
        (
            {"k": numpy.array([2, 1]), "vars": (y, x), "digits": numpy.int64(9)},
            {"k": "2,1", "vars": "y,x", "digits": "9"},
        ),
        ({"k": 3, "degree": None}, {"k": "3"}),
        ({"domain": [x**2 + y**2 <= 1]}, {"domain": "disc"}),
        ({"domain": sympy.Eq(x**2 + y**2, 1)}, {"domain": "circle"}),
        ({"domain": ["ball", x >= 0]}, {"domain": "ball, x>=0"}),
        ({"domain": ["x=0 or x=1", "y^2<=1"]}, {"domain": "x=0, y^2<=1 or x=1, y^2<=1"}),
        ({"domain": [(0, Fraction(1, 3)), (-0.1, Decimal("2.5"))]}, {"domain": "[0,1/3]x[-1/10,5/2]"}),
        ({"domain": Interval(0, 1) * Interval(0, 2)}, {"domain": "[0,1]x[0,2]"}),
        ({"domain": (Interval(0, 1) | Interval(2, 3)) * Interval(0, 2)}, {"domain": "[0,1]x[0,2] or [2,3]x[0,2]"}),
        ({"domain": sympy.FiniteSet((0, 0), (1, 2))}, {"domain": "x=0, y=0 or x=1, y=2"}),
        ({"interpolate": [(0, 0), sympy.Point(1, 0)]}, {"interpolate": "(0,0),(1,0)"}),
        ({"interpolate": [], "subject": [], "knots": [], "norm": float("inf")}, {}),
        (LINE | {"f": sympy.sin(x) / x}, LINE | {"f": "sin(x)/x"}),
        (LINE | {"f": sympy.Max(x, sympy.pi), "norm": sympy.oo}, LINE | {"f": "max(pi, x)"}),
        (LINE | {"f": sympy.E * 2**x, "weight": abs(x)}, LINE | {"f": "exp(1)*2^x", "weight": "|x|"}),
        (LINE | {"f": Piecewise((0, x < 0), (x, True))}, LINE | {"f": "0 on [-1,0]; x on [0,1]"}),
        (LINE | {"f": Piecewise((0, x < -1), (x, True))}, LINE | {"f": "x"}),
        (LINE | {"f": x * Piecewise((2, abs(x) > 1), (1, True))}, LINE | {"f": "x"}),
        ({"f": Piecewise((1, x**2 + y**2 > 1), (x, True))}, {"f": "x", "vars": "x,y"}),
        (LINE | {"f": [(0, (-1, 0)), (x, Interval(0, 1))]}, LINE | {"f": ["0 on [-1,0]", "x on [0,1]"]}),
        ({"basis": [1, x, sympy.cos(y)]}, {"basis": "1, x, cos(y)"}),
        ({"degree": {x: 3, "y": 2}, "knots": {y: [0, 0.5]}}, {"degree": "x:3, y:2", "knots": "y: 0, 1/2"}),
        ({"degree": [3, 2], "knots": [[0], []]}, {"degree": "x:3, y:2", "knots": "x: 0"}),
        ({"subject": [Eq(p(0, 0), 1), (sympy.Symbol("p") >= 0, "square")]}, {"subject": "p(0,0)=1; p>=0 on H"}),
        ({"subject": p(x, y).diff(x, 2) >= 0}, {"subject": "diff(p,x,x)>=0"}),
        ({"subject": Eq(p(x, y).diff(x).subs({x: 1, y: 0}), 0)}, {"subject": "diff(p,x)(1,0)=0"}),
        ({"subject": Eq(p(x, y).diff(x, y).subs({x: 1, y: 0}), 0)}, {"subject": "diff(p,x,y)(1,0)=0"}),
        ({"domain": sympy.Polygon((0, 0), (1, 0), (0, 1))}, {"domain": "y>=0, x+y<=1, x>=0"}),
        ({"f": numpy.poly1d([1, 0, 0.1])}, {"f": "x^2 + 1/10"}),
        ({"approximant": Chebyshev([0, 0, 1], domain=[0, 1])}, {"approximant": "T(2, 2x-1)"}),
        ({"P": x - a, "let": {a: sympy.sqrt(3)}}, {"P": "x - sqrt(3)"}),
        ({"P": x - a, "let": [sympy.Eq(a, 2)]}, {"P": "x - 2"}),
        ({"P": sympy.CRootOf(x**3 - 3 * x + 1, 1)}, {"P": "root(t^3 - 3t + 1, 0.3)"}),
    ],
)
def test_objects_read_as_their_text(objects, texts):
    assert read(objects) == read(texts)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"f": sympy.sin(x)}, "not one polynomial"),
        ({"f": sympy.I * x}, "complex numbers"),
        ({"f": 1 / x}, "not one polynomial"),
        ({"f": float("nan")}, "not a finite number"),
        ({"f": [1, 0, 2]}, "not a list"),
        ({"f": abs}, "give its formula"),
        ({"f": sympy.Symbol("x_1") + sympy.Symbol("x1")}, "are both x1"),
        ({"f": sympy.Symbol("a b")}, "needs a name"),
        ({"k": (True, 1)}, "truth value"),
        ({"k": (2, None)}, "missing"),
        ({"domain": x**2 + y**2 == 1}, "Eq"),
        ({"domain": x**2 + y**2 < 1}, "strict"),
        ({"domain": Interval.open(0, 1) ** 2}, "open interval"),
        ({"domain": Interval(0, sympy.oo) ** 2}, "must be finite"),
        ({"P": sympy.CRootOf(x**3 - x - 1, 1)}, "not a real number"),
    ],
)
def test_a_fault_is_named(keys, cause):
    with pytest.raises(InputError, match=cause):
        read(keys)


@pytest.mark.parametrize("kind", [Polynomial, Chebyshev, Legendre, Laguerre, Hermite, HermiteE])
def test_a_numpy_series_keeps_its_values(kind):
    series = kind([1, -2, 0.5, 3, 0.1], domain=[0, 3], window=[-1, 0.5], symbol="t")
    problem = read({"f": series}).problem
    assert problem.variables == ("t",)
    assert [float(problem.f(t)) for t in range(5)] == pytest.approx(series(numpy.arange(5)))
