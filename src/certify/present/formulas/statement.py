"""A problem in one sentence of text, as it was understood."""

from collections.abc import Sequence

from certify.present.formulas.description import Case, Wording, describe, is_least
from certify.present.formulas.notation import Notation
from certify.present.formulas.sets import familiar_name
from certify.present.values.expressions import box_sides
from certify.problem.expression import folded
from certify.problem.statement import Problem

LONGEST_PHRASE = 160  # characters of one formula; the certificate has it in full


def abridged(text: str, length: int | None) -> str:
    """Return the text, or its start up to a space and then "...". A number is never cut."""
    if length is None or len(text) <= length:
        return text
    return f"{text[: length + 1].rpartition(' ')[0]} ...".lstrip()


def text_wording(variables: Sequence[str], length: int | None = LONGEST_PHRASE) -> Wording:
    """Return the wording of the terminal, whose formulas are cut to the length."""
    return Wording(Notation(variables), lambda formula, _: abridged(formula, length), terse=True)


def heading(problem: Problem) -> str:
    """Return the first line of a result."""
    phrase = statement(problem)
    return f"T{phrase[1:]}" if is_least(problem) else f"Best approximation to {phrase}"


def statement(problem: Problem, length: int | None = LONGEST_PHRASE) -> str:
    """Return a phrase such as "x1^2*x2*x3 on the simplex by degree <= 3", whose formulas are cut to the length."""
    return sentence(problem, text_wording(problem.variables, length))


def sentence(problem: Problem, wording: Wording) -> str:
    """Return that phrase in any terse wording."""
    described, inline = describe(problem, wording), wording.inline

    def cases(listed: Sequence[Case]) -> str:
        return "; ".join(inline(u, "") + (f" on {inline(where, '')}" if where else "") for u, where in listed)

    domain = f"the {described.domain_name}" if described.domain_name else inline(described.domain, "")
    order = "" if _order_is_evident(problem) else " in " + inline(f"({', '.join(wording.notation.names)})", "")
    if described.least is not None:
        phrase = f"the least polynomial of degree {described.least} on {domain}{order} whose top coefficients sum to 1"
    else:
        phrase = f"{cases(described.f)}{f' on {domain}' * (described.f[0][1] is None)}{order} by {described.space}"
    if isinstance(described.weight, list):
        weight = [f"with the weight {cases(described.weight)}"]
    else:
        weight = ["in relative error"] * (described.weight == "relative")
    norm = [f"in the L{described.norm} norm (Lebesgue measure, not normalised)"] * (described.norm is not None)
    return ", ".join([phrase, *weight, *described.conditions, *norm])


def _order_is_evident(problem: Problem) -> bool:
    """Tell whether f or the constraints name every variable, and no point or box has coordinates that need an order.

    They must also be in the order that anyone would guess: single letters by the alphabet, or x1, x2 and so on.
    """
    names, d = problem.variables, len(problem.variables)
    functions = () if is_least(problem) else problem.f if isinstance(problem.f, tuple) else (problem.f,)
    has_box = not familiar_name(problem) and any(box_sides(piece, d) for piece in problem.domain)
    hidden = has_box or familiar_name(problem)
    shown = [*functions, *(g for piece in problem.domain if not hidden for g in piece.constraints)]
    used = folded(lambda g: {i for i, k in enumerate(g.degrees()) if k > 0}, lambda _, sets: set().union(*sets))
    if len(set().union(*map(used, shown))) < d:
        return False
    alphabetical = all(len(name) == 1 and name.islower() for name in names) and list(names) == sorted(names)
    numbered = names == tuple(f"x{i + 1}" for i in range(d))
    return d == 1 or ((alphabetical or numbered) and not (has_box or problem.nodes or problem.conditions))
