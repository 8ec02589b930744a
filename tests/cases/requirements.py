"""Polynomial requirements with known optima, and the checker's verdict on an inequality."""

import json

from flint import fmpq

from certify.cells.planning import PolynomialRequirement, plan
from certify.certificate.writing import document_bytes
from certify.checker.version2.derivations import proved_inequality
from certify.problem.budget import budget
from certify.problem.statement import Piece, ring
from certify.provers.doubles import quiet_doubles
from certify.provers.relaxation.levels import enclose
from certify.rounding.lower.signature import LowerProof
from certify.stopwatch import Stopwatch

(T,), (X, Y), (U, V), NUMBER = ring("t").gens(), ring("xy").gens(), ring("uv").gens(), ring(()).constant
INTERVAL, SQUARE, DISC = Piece((T, 1 - T)), Piece((X, 1 - X, Y, 1 - Y)), Piece((1 - X**2 - Y**2,))


def errors(piece, f, basis, scale=1):
    return [PolynomialRequirement(piece, sign * f, tuple(-sign * v for v in basis), scale * f**0) for sign in (1, -1)]


def condition(piece, offset, slopes):
    return PolynomialRequirement(piece, offset, tuple(slopes), 0 * offset)


def linear(offset, *slopes):
    return condition(Piece(), NUMBER(fmpq(offset)), map(NUMBER, slopes))


def verified(inequality, root=None):
    """Return the checker's implication, or raise Rejected."""
    with budget(10**11):
        return proved_inequality(json.loads(document_bytes(inequality.json())), root)


def enclosed(requirements, digits=30):
    """Enclose with an estimate for a lower proof: the signature's own bound, once it is seen to cancel the slopes."""

    def estimate(signature):
        atoms = [(requirements[atom.requirement], atom.point.values, atom.weight) for atom in signature.weighted()]
        for j in range(len(requirements[0].slopes)):
            terms = [w * requirement.slopes[j](*x) for requirement, x, w in atoms]
            if abs(sum(terms)) * 10 ** (signature.digits - 6) > 1 + sum(map(abs, terms)):
                return None
        mass = sum(w * requirement.scale(*x) for requirement, x, w in atoms)
        return LowerProof(-sum(w * requirement.offset(*x) for requirement, x, w in atoms) / mass, None)

    with quiet_doubles():
        return enclose(plan(requirements), digits, None, Stopwatch(), estimate)
