"""A certificate whose lower proof is of kind nearby, rewritten with the proofs of version 2.

Its weights are known only to exist, as those of sites are. So the checker for the general problem takes it.
"""

from collections.abc import Iterator

from flint import fmpq, fmpq_mat

from certify.certificate.writing import Json
from certify.checker.text import rational
from certify.checker.version1.statement import read_problem_3
from certify.coq.field import T, read_interval
from certify.coq.version1.document import Document
from certify.coq.version1.upper import SideImage, side_images
from certify.problem.constants import root_between, sign, value_at
from certify.problem.expression import Expression, polynomial_at
from certify.problem.intervals import univariate
from certify.problem.statement import Problem, ring
from certify.problem.writing import expression_text, polynomial_text


def with_sites(json: Json) -> Json:
    """Return a certificate of the same problem and claim."""
    problem, document, lower = read_problem_3(json["problem"]), Document(json), json["lower"]
    given = [atom["sign"] * rational(atom["weight"]) for atom in lower["atoms"]]
    listed = [*lower["atoms"], *lower["padding"]]
    sites = [_site(site, weight, problem, document) for site, weight in zip(listed, [*given, *[None] * len(listed)])]
    proof = {"kind": "sites", "sites": sites, "dependent": list(_dependent(listed, problem, document))}
    rewritten = {
        "problem": json["problem"],
        "claim": json["claim"],
        "coefficients": None,
        "upper": None,
        "lower": proof,
    }
    return rewritten | (_upper(problem, document) if json["upper"] else {})


def _site(site: Json, weight: fmpq | None, problem: Problem, document: Document) -> Json:
    context, coordinates = ring(problem.variables), list(map(document.read, site["point"]))
    zero = context.constant(0)
    t: Expression = zero
    if root := site.get("root"):
        t = root_between(univariate(document.read(root["polynomial"]), T), *read_interval(root["interval"]), context)
    elif (node := tuple(univariate(x, T)[0] for x in coordinates)) in problem.nodes:
        weight = weight and weight * problem.polynomial_weight(*node)
        number = len(problem.domain) + problem.nodes.index(node)
        return {"requirement": number, "point": [], "weight": None if weight is None else str(weight)}
    point = [polynomial_at(x, [*[zero] * document.dimension, t, zero], context) for x in coordinates]
    holds = (all(sign(value_at(g, point)) >= 0 for g in piece.constraints) for piece in problem.domain)
    number = next((i for i, is_inside in enumerate(holds) if is_inside), 0)
    return {"requirement": number, "point": list(map(expression_text, point)), "weight": weight and str(weight)}


def _dependent(sites: list[Json], problem: Problem, document: Document) -> Iterator[Json]:
    """Yield the directions that are, at the sites, rational combinations of those before them."""
    directions = [(problem.polynomial_weight * v).project_to_context(document.ring) for v in problem.directions()]
    rows: list[list[fmpq]] = []
    for site in sites:
        point = list(map(document.read, site["point"]))
        modulus = univariate(document.read(site["root"]["polynomial"] if "root" in site else "_t"), T)
        values = [univariate(document.at(v, point), T) % modulus for v in directions]
        rows += [[value[k] for value in values] for k in range(modulus.degree())]
    echelon, rank = fmpq_mat(len(rows), len(directions), [c for row in rows for c in row]).rref()
    kept = [next(j for j in range(len(directions)) if echelon[i, j]) for i in range(rank)]
    for j in sorted(set(range(len(directions))) - set(kept)):
        yield {"member": j, "combination": [[k, str(echelon[i, j])] for i, k in enumerate(kept) if echelon[i, j]]}


def _upper(problem: Problem, document: Document) -> Json:
    """Return the coefficients, and a derivation for each piece that uses each side as an inequality."""
    upper, variables = document.json["upper"], document.variables
    p, c = document.read(document.json["approximant"]), rational(document.claim["upper"])
    error = document.read(document.problem.get("weight", "1")) * (document.read(document.problem["f"]) - p)
    inequalities = [
        {**cell, **side, "variables": variables, "polynomial": polynomial_text(c - side["sign"] * error)}
        for cell in upper["cells"]
        for side in cell["sides"]
    ]
    images = side_images(document)

    def step(image: SideImage) -> Json:
        return {"inequality": image.side, "at": [("-" if j < 0 else "") + variables[abs(j) - 1] for j in image.under]}

    def derivation(known: set[str], split: list[str]) -> Json:
        if split:
            above, below = (derivation(known | {str(s * document.read(split[0]))}, split[1:]) for s in (1, -1))
            return {"kind": "derivation", "steps": [], "split": {"by": split[0], "above": above, "below": below}}
        usable = {image.sign: image for image in images if known.issuperset(map(str, image.premises))}
        return {"kind": "derivation", "steps": list(map(step, usable.values()))}

    proofs = [derivation(set(map(str, piece)), upper["split"]) for piece in document.pieces()]
    proofs += [derivation(set(), [])] * len(problem.nodes)
    # Each direction is one monomial that no other has, less perhaps the first one of the top degree.
    own = (next(k for k, c in v.terms() if c > 0) for v in problem.directions())
    coefficients = [str(p[(*k, 0, 0)]) for k in own]
    return {"coefficients": coefficients, "upper": {"inequalities": inequalities, "proofs": proofs}}
