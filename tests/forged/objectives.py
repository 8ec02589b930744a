"""Forgeries with errors, splines that jump, inequalities in an even norm, and tables."""

from fractions import Fraction

from cases.objectives import (
    FLAT_ON_THE_LEFT,
    JUMP,
    PARABOLA,
    ROWS,
    SADDLE,
    SOBOLEV,
    SQUARES_FROM_ABOVE,
    VALUES_AND_SLOPES,
    at_rows,
    form,
    table,
)
from cases.specimens import bounds, exactly, piece
from cases.specimens_2 import (
    ABOVE_F,
    BOTH_SIDES,
    EVIDENT,
    HALVES,
    UNIT,
    above,
    below,
    between,
    bisection,
    condition,
    dual,
    general,
    integral,
    site,
    square_root,
    term,
)
from cases.subdivisions import of_version_3

from forged import Forgery
from forged.general import FALSE, GOAL, OUTSIDE, at_most
from forged.norms import TOO_HIGH, TOO_LOW

NO_ROW, AT_A_ROW = "no row of the table", "negative at a row"


def forgery(error, reason, *parts, alone=False):
    return Forgery(of_version_3(*parts), Fraction(error), reason, alone)


def not_below(number, q):
    """The best p is 0, so E is 0."""
    return general("0", 0, UNIT, subject=[condition(term(), rest=f"-({number})")], norm=q)


ERRORS = {
    "the values without the slopes": forgery(
        1, FALSE, VALUES_AND_SLOPES, at_most("1/2"), above("1/2, 0", bisection("0"), HALVES)
    ),
    "no proof for the slopes": forgery(
        1, "must have length 2", VALUES_AND_SLOPES, at_most("1/2"), above("1/2, 0", bisection("0"))
    ),
    "a Sobolev norm without its values": forgery(
        square_root(Fraction(128, 45)), TOO_LOW, SOBOLEV, at_most("1.65"), integral("1/3"), alone=True
    ),
    # The members are 1 and x + x^3. Lagrange's formula would cancel 1 and x instead.
    "members weighed as if they were powers": forgery(
        0,
        "the lower bound",
        general("x + x^3", 1, between(1, 3), error=[form(term("f"), term(factor="-1"), term("p", 1, factor="-x^3"))]),
        bounds("1"),
        below(site("1", "1"), site("2"), site("3")),
    ),
}
SPLINES = {
    "a cell above its degree": forgery(
        "1/2",
        GOAL,
        FLAT_ON_THE_LEFT,
        at_most("1/8"),
        above("-1/8, -1, 2", bisection("-1/2"), bisection("1/2"), EVIDENT),
    ),
    "a jump where the spline is smooth": forgery(
        "1/2",
        "must have length 2",
        general("x", 0, between(-1, 1), knots=[["0", "1/2"]], smooth=[-1, 0]),
        at_most("0.49"),
        above("-1/2, 1, 1/2", HALVES, HALVES, HALVES),
    ),
    "the far side of a jump at the end of an interval": forgery(
        "1/2",
        "requirement",
        general("x", 0, between(-1, 0), subject=[condition(term(at="1"), rest="-9")], **JUMP),
        bounds("8"),
        below(site("0", "-1", of=2), site("", of=1), dependent={1: {0: "1"}}),
    ),
    "one side of a jump at a single point": forgery(
        8,
        FALSE,
        general("1", 0, piece("x", "-x"), subject=[condition(term(at="1"), rest="-9")], **JUMP),
        at_most("1"),
        above("1, 8", HALVES, HALVES, EVIDENT),
    ),
    # Only the step on the left, outside the domain, meets the node.
    "a node at a jump": forgery(
        1,
        "is taken at a knot",
        general("x", 0, UNIT, nodes=["0"], **JUMP),
        at_most("1/2"),
        above("0, 1/2", HALVES, EVIDENT),
    ),
    "a site on the wrong side of a jump": forgery(
        "1/2",
        OUTSIDE,
        general("x", 0, BOTH_SIDES, **JUMP),
        bounds("0.9"),
        below(site("1", "1"), site("-1"), dependent={1: {}}),
        alone=True,
    ),
}
INEQUALITIES = {
    "least squares that are not from above": forgery(
        square_root(Fraction(1, 3)), FALSE, SQUARES_FROM_ABOVE, at_most("0.3"), integral("1/2", proofs=[HALVES])
    ),
    "an inequality that pulls": forgery(
        0,
        "is not proved to be >= 0",
        not_below(-1, 2),
        bounds("0.9", "1.01"),
        integral("-1", proofs=[HALVES]),
        dual(sites=[site("0", of=1)]),
        alone=True,
    ),
    "an inequality that pulls, with an exact value": forgery(
        0,
        "at an inequality is negative",
        not_below(-1, 2),
        exactly("1"),
        integral("-1", proofs=[HALVES]),
        dual(sites=[site("0", "-1", of=1)]),
        alone=True,
    ),
    **{
        f"an inequality that does not bind, in the norm {q}": forgery(
            0,
            TOO_HIGH,
            not_below("-1/10^9", q),
            bounds("1/1000", "1.0001"),
            integral("1", proofs=[HALVES]),
            dual(sites=[site("0", of=1)]),
            alone=True,
        )
        for q in (2, 4)
    },
    "an inequality that does not bind, with an exact value": forgery(
        0,
        "is not tight",
        not_below(-1, 2),
        exactly("1"),
        integral("1", proofs=[HALVES]),
        dual(sites=[site("0", "1", of=1)]),
        alone=True,
    ),
    "an inequality in the norm 1": forgery(
        0,
        "must be an equation",
        not_below(-1, 1),
        bounds("0.9", "1.01"),
        integral("1", proofs=[HALVES]),
        dual(sites=[site("0", of=1)]),
    ),
}
TABLES = {
    **{
        f"a site {where}": forgery(
            error, NO_ROW, problem, bounds(lower), below(site(point, "1"), site("0, 0")), alone=True
        )
        for where, error, problem, lower, point in (
            ("with a value that the table lacks", 2, table(PARABOLA, 0), "10", "2, 40"),
            ("with the value of another row", "1/2", table(PARABOLA, 0, piece("1 - x")), "1.5", "0, 4"),
            ("at a row outside the domain", "1/2", table(PARABOLA, 0, piece("1 - x")), "1.9", "2, 4"),
        )
    },
    "a site at a row of another cell": forgery(
        0,
        NO_ROW,
        table("-1 0; 1 4", 0, **JUMP),
        bounds("1.9"),
        below(site("1, 4", "1"), site("-1, 0"), dependent={1: {}}),
        alone=True,
    ),
    "a condition between the rows that holds only at them": forgery(
        0,
        NO_ROW,
        table("0 0; 1 0", 0, subject=[condition(term(), rest="-4*x*(1 - x)")]),
        bounds("0.9"),
        below(site("0, 0", "-1"), site("1/2, 0", of=1)),
        alone=True,
    ),
    **{
        f"a row just past the bound, with {bits} bits": forgery(
            "1/2", AT_A_ROW, table(PARABOLA, 1), at_most("0.4" + "9" * 60), above("-1/2, 2", at_rows(bits)), alone=True
        )
        for bits in (1, 64)
    },
    **{
        f"row {k} of many past the bound": forgery(
            1,
            AT_A_ROW,
            table(";".join(f"{i} {2 * (i == k)}" for i in range(1001)), 0),
            at_most("1/2"),
            above("0", ROWS),
            alone=True,
        )
        for k in (0, 499, 500, 1000)
    },
    "the first of two rows at one point": forgery(
        1, AT_A_ROW, table("0 0; 0 2", 0), at_most("0"), above("0", ROWS), alone=True
    ),
    **{
        f"a row at a jump, on one side of {z}": forgery(
            2, AT_A_ROW, table(rows, 0, **JUMP), at_most("0"), above(z, ROWS, ROWS), alone=True
        )
        for rows, z in (("-1 1; 0 1; 1 5", "1, 4"), ("-1 5; 0 1; 1 1", "5, -4"))
    },
    "a row on the edge of the domain": forgery(
        2, AT_A_ROW, table(PARABOLA, 0, piece("2 - x")), at_most("1/2"), above("1/2", ROWS), alone=True
    ),
    "a row above p": forgery(
        1, AT_A_ROW, table(PARABOLA, 1, subject=[ABOVE_F]), at_most("1/2"), above("-1/2, 2", ROWS, ROWS), alone=True
    ),
    "a condition on a set, proved at rows": forgery(
        2,
        "in a derivation",
        table("0 0; 1 0", 0, subject=[condition(term(), rest="-4*x", on=between(0, "1/2"))]),
        at_most("0"),
        above("0", ROWS, ROWS),
    ),
    "a saddle that curves up along each axis": forgery(
        5, AT_A_ROW, table("1 1 5", ("x^2 + 3*x*y + y^2",), **SADDLE), at_most("0"), above("1", ROWS, ROWS), alone=True
    ),
    "a cap, whose Hessian has a positive determinant": forgery(
        2, AT_A_ROW, table("1 1 -2", ("x^2 + y^2",), **SADDLE), at_most("0"), above("-1", ROWS, ROWS), alone=True
    ),
    **{
        f"a saddle in three variables, {member}": forgery(
            error,
            AT_A_ROW,
            table(f"1 0 0 {error}", (member,), **SADDLE | {"variables": "xyz"}),
            at_most("0"),
            above("1", ROWS, ROWS),
            alone=True,
        )
        for error, member in ((5, "5*x^2 - y^2 - z^2"), (3, "3*(x^2 + y^2 + z^2) - 4*(x*y + y*z + z*x)"))
    },
}
FORGED_OBJECTIVES = ERRORS | SPLINES | INEQUALITIES | TABLES
