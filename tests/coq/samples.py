"""The certificates of the kinds that Coq checks."""

import json
from pathlib import Path

from cases.forgeries import FORGED, VALID, edited
from cases.specimens import (
    INTERVAL,
    PARABOLA_ATOMS,
    SQUARE,
    UNIT,
    atom,
    bounds,
    cell,
    certificate,
    exactly,
    piece,
    point_proof,
    problem,
    roots,
    side,
    signature,
    square,
    squares,
)

ROOT = Path(__file__).parents[2]


def is_covered(document):
    return document["version"] == 1 and (document["lower"] or {}).get("kind") != "nearby"


def covered(documents):
    return {name: document for name, document in documents.items() if is_covered(document)}


def in_files(paths):
    return covered({path.name: json.loads(path.read_bytes()) for path in paths})


def named(u, v):
    """u * v^2 on [-1, 1] x [-2, 2] with no approximant but 0: E >= 4, which is false with the variables exchanged."""
    domain = piece(f"1 - {u}^2", f"4 - {v}^2")
    lower = signature(atom(["1", "2"], 1))
    return certificate(problem(f"{u}*{v}^2", -1, domain, variables=[u, v]), bounds("4"), lower=lower)


NAMES = [("c", "f"), ("p", "E"), ("k2", "k1"), ("forall", "Qed"), ("R", "Rabs"), ("x2", "S"), ("x2", "x1"), ("e", "k")]
LONG = "0.4" + "9" * 4400
NARROW = piece("1 + x", "0." + "9" * 40 + " - x^2 + 0." + "0" * 39 + "2")
EMPTY = ["-1", "1 + x", "1 - x"]

UNUSUAL = {
    **{f"variables named {u} and {v}": named(u, v) for u, v in NAMES},
    "decimals with needless zeros": edited("no directions", "claim", bounds("00.50", "12.0")),
    "a bound longer than Python's integers": edited("lower bound alone", "claim/lower", LONG),
    "a wide interval on which the minimal polynomial turns": edited(
        "the larger of two positive conjugates", "claim/lower", "0.5858"
    ),
    "an average over the identity": edited("exact", "upper/cells/0/sides/0/average", [["x"]]),
    "the bound 0 from a rational point": edited("upper bound alone", "claim/lower", "0", "lower", point_proof("1/3")),
    "a piece with no constraints": certificate(
        problem("-x^2", 1, piece(), INTERVAL), bounds("1/2"), lower=signature(*PARABOLA_ATOMS)
    ),
    "an empty domain": certificate(
        problem("x", -1, piece(*EMPTY)),
        bounds(upper="0"),
        "0",
        squares(cell(EMPTY, [UNIT], *(side(s, square("1", times=[0]), square("1", times=[0])) for s in (1, -1)))),
    ),
    "least with no lower degree": certificate(
        problem("1", -1, SQUARE, variables="xy", least=True), bounds("1"), lower=signature(atom(["0", "0"], 1))
    ),
    "a node with negative fractions": certificate(
        problem("-2*x - 1/3", 0, INTERVAL, nodes=[["-1/2"]]),
        bounds("3"),
        lower=signature(atom("1", 1), atom("-1/2", -1)),
    ),
    "a family that is barely inside": certificate(
        problem("x^2", 1, NARROW),
        bounds("1/4"),
        lower=signature(
            atom("_t", 1, roots=roots("_t^2 - 0." + "9" * 40, ("-2", "0"), ("0", "2"))), atom("0", -1, "2")
        ),
    ),
    "an exact value at the end of its interval": edited("exact", "claim", exactly("1/2", "0")),
}

TRUE = (
    covered({name: specimen.certificate for name, specimen in VALID.items()})
    | in_files(sorted(ROOT.glob("tests/frozen/*.json")))
    | UNUSUAL
)
FALSE = covered({name: forgery.certificate for name, forgery in FORGED.items()})
