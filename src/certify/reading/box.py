"""The interval or the box of a Chebyshev basis. It is typed as a domain is."""

import re
from contextlib import suppress

from certify.errors import InputError
from certify.problem.expression import Expression, in_ring
from certify.problem.statement import Piece, ring
from certify.reading.request import read_keys


def read_box(value: object, variables: tuple[str, ...]) -> tuple[Piece[Expression], ...]:
    """Return the set that is typed, in these variables. One interval serves each of them. Or raise InputError."""
    try:
        return read_keys({"f": 0, "degree": 0, "vars": variables, "domain": value}).problem.domain
    except InputError as error:
        context = ring(variables)
        with suppress(InputError):
            sides = [read_keys({"f": 0, "degree": 0, "vars": [x], "domain": value}).problem.domain for x in variables]
            if all(len(side) == 1 and not side[0].equations for side in sides):
                return (Piece(tuple(in_ring(g, context) for (side,) in sides for g in side.inequalities)),)
        raise InputError(f"the box of the Chebyshev basis: {re.sub('^domain: ', '', str(error))}") from None
