"""Whether some sets cover a domain, and which of them meet it in more than a point or an edge."""

import warnings
from collections.abc import Sequence
from itertools import pairwise

from certify.errors import InputError
from certify.problem.constants import ball_of
from certify.problem.domains import fingerprint
from certify.problem.expression import Expression, add, divide
from certify.problem.intervals import in_order
from certify.problem.statement import Piece
from certify.problem.writing import expression_text
from certify.reading.geometry.coefficients import degree_of
from certify.reading.geometry.constraints import SignConstraint, constraints_of, contains
from certify.reading.geometry.pieces import closure, piece_of, segments_of


def covers(sets: Sequence[Piece], domain: Sequence[Piece]) -> bool:
    """Return True only if the sets cover the domain."""
    return _gap(sets, domain) is None


def require_cover(sets: Sequence[Piece], domain: Sequence[Piece], proved: str, doubt: str) -> None:
    """Raise InputError unless they do. It begins with the words of `proved` if a gap is proved, else with `doubt`."""
    if (point := _gap(sets, domain)) is None:
        return
    if not point:
        raise InputError(f"{doubt}; give simpler sets, or the very same constraints as the domain has")
    exact = ", ".join(map(expression_text, point))
    near = ", ".join(ball_of(x).mid().str(6, radius=False) for x in point)
    if not contains(domain, point) or contains(sets, point):
        raise InputError(f"{doubt}, and there seems to be a gap near ({near})")
    raise InputError(f"{proved} the point ({exact})" if len(exact) <= 80 else f"{proved} a point near ({near})")


def _gap(sets: Sequence[Piece], domain: Sequence[Piece]) -> list[Expression] | None:
    """Return None only if the sets cover the domain. Else return a point that seems left out, or [] for want of one."""
    context, others = domain[0].constraints[0].context(), [constraints_of(piece) for piece in sets]
    known = set(map(fingerprint, sets))
    domain = [piece for piece in domain if fingerprint(piece) not in known]
    if context.nvars() == 1 and (whole := segments_of(domain)) is not None and (parts := segments_of(sets)) is not None:
        ends = in_order([x for segment in whole + parts for x in segment])
        middles = (divide(add(a, b), context.constant(2)) for a, b in pairwise(ends))
        return next(([x] for x in (*middles, *ends) if contains(domain, [x]) and not contains(sets, [x])), None)
    from certify.reading.geometry.decision import point_outside

    for piece in domain:
        if not (found := point_outside(constraints_of(piece), others, context.nvars())).is_empty:
            return [context.constant(x) for x in found.point or ()]
    return None


def interior_closure(piece: Piece, within: Piece) -> list[Piece] | None:
    """Return the closure of the piece's interior relative to `within`, or None if that cannot be written.

    The interior is where each constraint that cuts `within` is strict.
    """
    inside = constraints_of(within)
    cuts = [g for g in piece.constraints if not covers(closure([*inside, SignConstraint(g)]), [within])]
    found = closure([*inside, *(SignConstraint(g, is_strict=True) for g in cuts)])
    return found if _is_closure(found, within, cuts) else None


def case_closure(constraints: Sequence[SignConstraint], key: str) -> list[Piece]:
    """Return the closure of a case of Piecewise. With >= for >, a set may gain more: x*y > 0 gains x = 0, y < 0."""
    found, cuts = closure(constraints), [c.g for c in constraints if c.is_strict]
    if not cuts or _is_closure(found, piece_of(c for c in constraints if not c.is_strict) or Piece(), cuts):
        return found
    from certify.reading.geometry.decision import stray_point

    stray, remedy = stray_point(constraints, cuts[0].context().nvars()), "give its sets by <= and >="
    if stray.point is not None:
        raise InputError(f"{key}: with >= for >, a case of Piecewise seems to gain more than its boundary; {remedy}")
    if not stray.is_empty:
        warnings.warn(f"{key}: a case of Piecewise is read with >= for >; to be sure of it, {remedy}", stacklevel=2)
    return found


def _is_closure(found: Sequence[Piece], within: Piece, cuts: Sequence[Expression]) -> bool:
    """Return True only if `found` is the closure of {x in `within`: g(x) > 0 for all g in `cuts`}.

    `found` is what `closure` gave for that set, by writing >= for >.
    """
    if not found or not cuts or all(degree_of(g) <= 1 for g in (*cuts, *within.constraints)):
        return True
    if (d := cuts[0].context().nvars()) == 1 and segments_of(found) is not None:
        return True
    from certify.reading.geometry.decision import critical_point

    return critical_point(within, cuts, d).is_empty
