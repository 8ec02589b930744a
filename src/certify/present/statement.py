"""A problem in words, as it was understood."""

from collections.abc import Sequence

from flint import fmpq_mpoly

from certify.checker.problem import Piece, Problem
from certify.present.formulas import monomial_text, sum_text
from certify.reading.domains import domain_name
from certify.rounding.writing import polynomial_text, rational_text

LONGEST_PHRASE = 160  # characters of f, of the domain or of the nodes; the certificate has them in full


def abridged(text: str, length: int = LONGEST_PHRASE) -> str:
    """Return the text, or its start up to a space and then "..."."""
    return text if len(text) <= length else f"{text[:length].rsplit(' ', 1)[0]} ..."


def statement(problem: Problem) -> str:
    """Return the problem as a phrase, such as "x1^2*x2 on the simplex by degree <= 2"."""
    n, domain = problem.degree + 1, abridged(domain_text(problem))
    if problem.least and problem.f == problem.f.context().gen(0) ** n:
        text = f"0 on {domain} by degree {n} with top coefficients that sum to 1"
    else:
        space = f"degree <= {problem.degree}" if problem.degree >= 0 else "the zero polynomial"
        extra = f" and forms of degree {n} whose coefficients sum to 0" if problem.least else ""
        text = f"{abridged(polynomial_text(problem.f))} on {domain} by {space}{extra}"
    nodes = ", ".join(f"({', '.join(map(rational_text, node))})" for node in problem.nodes)
    return f"{text}, interpolating at {abridged(nodes)}" if nodes else text


def domain_text(problem: Problem) -> str:
    """Return the domain by its name, as a box or by its constraints, with the variables unless they are evident."""
    variables, name = problem.variables, domain_name(problem)
    listed = f" in ({', '.join(variables)})"
    if name and len(variables) > 1:
        return f"the {name}" + ("" if all(k > 0 for k in problem.f.degrees()) else listed)
    boxes = [_box_text(piece, len(variables)) for piece in problem.domain]
    pieces = [box or _constraints_text(piece, variables) for box, piece in zip(boxes, problem.domain)]
    return " or ".join(pieces) + (listed if len(variables) > 1 and any(boxes) else "")


def _box_text(piece: Piece, d: int) -> str | None:
    sides = {}
    for g in piece.inequalities:
        if g.total_degree() != 1 or sum(g.degrees()) != 1:
            return None
        slope = g.leading_coefficient()
        sides[g.degrees().index(1), slope > 0] = rational_text(-g(*[0] * d) / slope)
    if piece.equations or not len(sides) == len(piece.inequalities) == 2 * d:
        return None
    return "x".join(f"[{sides[i, True]}, {sides[i, False]}]" for i in range(d))


def _constraints_text(piece: Piece, variables: Sequence[str]) -> str:
    def relation(g: fmpq_mpoly, symbols: tuple[str, str]) -> str:
        """Put the constant on the right, and a positive term first on the left."""
        flip = not g.is_constant() and g.leading_coefficient() < 0
        g = -g if flip else g
        left = sum_text((rational_text(c), monomial_text(k, variables)) for k, c in g.terms() if any(k))
        return f"{left} {symbols[flip]} {rational_text(-g(*[0] * len(variables)))}"

    relations = [relation(g, (">=", "<=")) for g in piece.inequalities]
    return "{" + ", ".join(relations + [relation(h, ("=", "=")) for h in piece.equations]) + "}"
