"""The lower proof of kind signature: if the sum L is 0 on w times each direction, then E >= |L(w f)| / mass."""

from typing import Any

from standalone.all_versions.claim import Claim
from standalone.all_versions.text import read_number, read_sign
from standalone.all_versions.values import entries, keys
from standalone.arithmetic.points import Point
from standalone.arithmetic.polynomials import Polynomial, T, dot, power, term, total
from standalone.arithmetic.symmetry import Symmetries, means, move_point, orbit
from standalone.parts import PARTS
from standalone.rejection import require
from standalone.version1.problem import ClassicalProblem


def check_signature(proof: Any, problem: ClassicalProblem, claim: Claim, P: Polynomial, symmetries: Symmetries) -> None:
    _, atoms, padding = keys(proof, "kind atoms padding")
    require(not claim.exact or (claim.c and not padding), "an exact signature has padding, or the value 0")
    field, weighted, masses = claim.field, [], []
    for atom in entries(atoms) + entries(padding):
        point, sign = problem.read_point(atom, "sign weight", "roots"), read_sign(atom["sign"])
        weight = point.reduce(read_number(atom["weight"], field, with_t="roots" in atom))
        traces = {power(T, j): point.trace(weight * term(1, power(T, j))) for j in range(len(point.roots))}
        members = orbit([(point.coordinates, sign)], move_point, symmetries)
        weighted.append((point, {k: term(sign * len(members)) * trace for k, trace in traces.items()}))
        # 1. Every point is admissible, and every weight is positive. 4. In an exact certificate, P = sign * value.
        require(point.positive(weight), "an atom's weight is not positive")
        for member, s in ((Point(x, field, point.roots), s) for x, s in members):
            if not problem.is_node(member):
                require(member.inside(problem.pieces), "a point of the signature lies outside the domain")
                require(not claim.exact or member.value(P) == term(s) * claim.c, "P is not extremal at a point")
                masses.append(traces[0])
    # The signed sum of v over an orbit is the orbit's size times the mean of v at the atom itself.
    *rest, integral = (
        dot((w[k], c) for x, w in weighted for k, c in x.value(v).collect(T).items()) % field.q
        for v in [*set(means(problem.weighted_directions(), symmetries)), *means([problem.w * problem.f], symmetries)]
    )
    # 2. L(w v) = 0 for every direction v. 3. The mass is positive, and |L(w f)| >= lower * mass.
    require(not any(rest), "the signature does not annihilate the directions")
    require(masses, "the signature has no mass")
    excess = term(field.sign(integral)) * integral - term(claim.lower) * total(masses)
    require(field.sign(excess) >= 0, "the lower bound is too high")


PARTS["a lower proof of kind signature"] = check_signature
