"""The one description of a problem, with every field of it. Text, LaTeX and notebooks all state a problem from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from flint import fmpq_mpoly

from certify.present.formulas.notation import Notation
from certify.present.values.expressions import box_sides, operands, split_constant
from certify.problem.domains import domain_name
from certify.problem.expression import Call, Expression, calls_in, folded
from certify.problem.statement import Condition, Derivative, Function, LinearForm, Piece, Problem, ring

# Returns a formula as it stands in a sentence, such as between dollars. The second argument, such as "the basis", may
# stand in for a formula that is too long to print.
Inline = Callable[[str, str], str]

# A formula, and the set on which it holds unless that is the whole domain.
Case = tuple[str, str | None]

PLANE_NAMES = {"ball": "disc", "sphere": "circle", "hypercube": "square", "simplex": "triangle"}
HASH_DIGITS = 16  # of a table's SHA-256, in terse words
LONGEST_PHRASE = 160  # characters of one formula; the certificate has it in full


@dataclass(frozen=True)
class Wording:
    """How a problem is written. Terse words suit a line of text, and full ones a theorem.

    A table over degrees gives a formula, such as "n", for the total `degree`, and one for `smooth` if that varies too.
    """

    notation: Notation
    inline: Inline
    terse: bool
    degree: str | None = None
    smooth: str | None = None


class Description:
    """The domain, f, the errors and a weight that is not relative are formulas. The space and conditions are phrases.

    There is no f for a table, nor where the errors do without one. A table's domain is empty unless it may drop rows.

    `least` is n if f - p ranges over the polynomials of degree n whose top coefficients sum to one, and nothing else is
    asked of it. Then f and the space need no mention.
    """

    def __init__(self, problem: Problem, wording: Wording) -> None:
        notation, weight = wording.notation, problem.weight
        has_all_rows = problem.data and not all(piece.constraints for piece in problem.domain)
        self.domain_name = familiar_name(problem)
        self.domain = "" if has_all_rows else _domain_formula(problem, notation)
        self.f = _cases(problem.f, problem, notation) if has_f(problem) and not problem.data else []
        self.errors = [form_formula(form, notation) for form in problem.errors]
        self.weight = [] if weight is None or isinstance(weight, str) else _cases(weight, problem, notation)
        self.space = _space(problem, wording)
        listed = "; ".join(condition_phrase(condition, problem, wording) for condition in problem.conditions)
        self.conditions = _nodes(problem, wording) + [f"subject to {listed}"] * bool(listed)
        self.least = problem.degree + 1 if is_least(problem) else None


def is_least(problem: Problem) -> bool:
    """Tell whether the problem asks only for the least polynomial of one degree whose top coefficients sum to one."""
    plain = problem.least and not problem.nodes and not problem.conditions and problem.weight is None
    return plain and not problem.errors and problem.f == ring(problem.variables).gen(0) ** (problem.degree + 1)


def has_f(problem: Problem) -> bool:
    """Tell whether f is worth a mention. It is not if it is 0, and neither an error nor a condition names it."""
    is_named = any(form.has("f") for form in (*problem.objective, *problem.conditions))
    return bool(is_named or problem.nodes or problem.data or problem.f != 0)


def has_limits(problem: Problem) -> bool:
    """Tell whether a formula that is shown with u log(u) takes its limit at u = 0."""
    forms = (*problem.errors, *problem.conditions)
    stated = [problem.f, problem.weight, problem.basis, *((x.rest, *(t.factor for t in x.terms)) for x in forms)]
    expressions = (u for each in stated for u in (each if isinstance(each, tuple) else (each,)) if isinstance(u, Call))
    return any(part.name == "xlogx" for u in expressions for part in calls_in(u))


def form_formula(form: LinearForm, notation: Notation) -> str:
    """Return the form, with the terms of f first if that spares a leading minus."""

    def written(terms: Sequence[Derivative]) -> str:
        return notation.combination(((term.factor, _symbol(term, notation)) for term in terms), form.rest)

    as_stated, f_first = written(form.terms), written(sorted(form.terms, key=lambda term: term.of))
    return f_first if as_stated.startswith("-") else as_stated


def _cases(function: Function, problem: Problem, notation: Notation) -> list[Case]:
    if not isinstance(function, tuple):
        return [(notation.expression(function), None)]
    runs = groupby(zip(map(notation.expression, function), problem.domain), lambda pair: pair[0])
    return [(formula, _set_formula([piece for _, piece in run], notation)) for formula, run in runs]


def _space(problem: Problem, wording: Wording) -> str:
    notation, inline = wording.notation, wording.inline
    if problem.basis is not None:
        listed = ", ".join(map(notation.expression, problem.basis)) or "0"
        return f"the span of {inline(listed, 'the basis')}"
    if problem.degree < 0 and problem.degrees is None and not problem.least:
        return "the zero polynomial" + " alone" * (not wording.terse)
    the, degree = "the " * (not wording.terse), _degree(problem, wording)
    if any(problem.knots):
        return f"{the}splines of {degree} with {_knots(problem, wording)}"
    if problem.least:
        n = inline(str(problem.degree + 1), "")
        return f"{the}polynomials of {degree} whose coefficients of degree {n} sum to 0"
    if problem.parity:
        return f"{the}{problem.parity} polynomials of {degree}"
    return degree if wording.terse else f"the polynomials of {degree}"


def _degree(problem: Problem, wording: Wording) -> str:
    names, inline = wording.notation.names, wording.inline

    def at_most(n: int | str) -> str:
        return inline(wording.notation.plain(f"<= {n}"), "") if wording.terse else f"at most {inline(str(n), '')}"

    if problem.cell_degrees:
        return f"degrees {at_most(', '.join(map(str, problem.cell_degrees)))} on the cells in turn,"
    if problem.degrees is None:
        total = wording.degree or problem.degree + problem.least
        return f"{'total ' * (len(names) > 1 and not wording.terse)}degree {at_most(total)}"
    return "degree " + " and ".join(f"{at_most(n)} in {inline(x, '')}" for n, x in zip(problem.degrees, names))


def _knots(problem: Problem, wording: Wording) -> str:
    notation = wording.notation
    places = [(x, ", ".join(map(notation.expression, knots))) for x, knots in zip(notation.names, problem.knots)]
    knots = " and ".join(wording.inline(f"{x} = {listed}", "the places") for x, listed in places if listed)
    if wording.smooth:
        return f"knots at {knots} and {wording.inline(wording.smooth, '')} continuous derivatives"
    if isinstance(problem.smooth, tuple):
        counts, jump = wording.inline(", ".join(map(str, problem.smooth)), ""), wording.inline("-1", "")
        return f"knots at {knots} and {counts} continuous derivatives in turn" + f" ({jump} allows a jump)" * (
            -1 in problem.smooth
        )
    derivatives = f"{problem.smooth} continuous derivative{'s' * (problem.smooth > 1)}"
    return f"knots at {knots} and {({-1: 'jumps allowed', 0: 'continuous values'}).get(problem.smooth, derivatives)}"


def _nodes(problem: Problem, wording: Wording) -> list[str]:
    notation, context = wording.notation, ring(problem.variables)
    if not problem.nodes:
        return []
    points = [notation.point(map(context.constant, node)) for node in problem.nodes]
    if wording.terse:
        return [f"interpolating at {wording.inline(', '.join(points), '')}"]
    listed = ", ".join(point[1:-1] if len(problem.variables) == 1 else point for point in points)
    return [f"with {wording.inline(f'{notation.p} = {notation.f}', '')} at {wording.inline(listed, 'the nodes')}"]


def condition_phrase(condition: Condition, problem: Problem, wording: Wording) -> str:
    """Return a condition with its set. Terse words leave out the set where it is a domain without a table."""
    notation, inline = wording.notation, wording.inline
    if condition.relation not in ("convex", "concave"):
        phrase = inline(_relation(condition, notation), "a condition")
    elif wording.terse:
        phrase = f"{inline(notation.p, '')} {condition.relation} (by its Hessian)"
    else:
        kind = "positive" if condition.relation == "convex" else "negative"
        phrase = f"a {kind} semidefinite Hessian of {inline(notation.p, '')}"
    if condition.on is not None:
        where = "at the rows in" if problem.data and condition.has("f") else "on"
        return f"{phrase} {where} {inline(_set_formula(condition.on, notation), 'the set')}"
    if problem.data and wording.terse and not condition.is_pointwise:
        return f"{phrase} at the rows"
    return phrase if condition.is_pointwise or wording.terse else f"{phrase} on " + inline(r"\Omega", "")


def _relation(condition: Condition, notation: Notation) -> str:
    """Return the condition with p on the left, a positive term first, and all else on the right."""

    def side(terms: Sequence[Derivative], rest: Expression, negated: bool) -> str:
        pairs = ((-term.factor if negated else term.factor, _symbol(term, notation)) for term in terms)
        return notation.combination(pairs, -rest if negated else rest)

    of_p, of_f = ([term for term in condition.terms if term.of == letter] for letter in "pf")
    zero = condition.rest.context().constant(0)
    flip = side(of_p, zero, False).startswith("-")
    symbol = "<=" if flip and condition.relation == ">=" else condition.relation
    return f"{side(of_p, zero, flip)} {notation.plain(symbol)} {side(of_f, condition.rest, not flip)}"


def _symbol(term: Derivative, notation: Notation) -> str:
    function = notation.derivative(notation.p if term.of == "p" else notation.f, term.orders)
    return function if term.at is None else function + notation.point(term.at)


def familiar_name(problem: Problem) -> str | None:
    """Return what people call the domain, if it has two or more variables and just the constraints of a named one."""
    d = len(problem.variables)
    name = domain_name(problem) if d > 1 else None
    return PLANE_NAMES.get(name, name) if name and d == 2 else name


def _domain_formula(problem: Problem, notation: Notation) -> str:
    """Return the domain by its constraints, which for a named one are the customary few."""
    x = notation.names
    if len(x) == 1 or (name := domain_name(problem)) is None:
        return _set_formula(problem.domain, notation)
    if name == "hypercube":
        return notation.plain(f"[-1, 1]^{len(x)}")
    total = " + ".join({"cross-polytope": "|{}|", "simplex": "{}"}.get(name, "{}^2").format(v) for v in x)
    relations = [f"{', '.join(x)} >= 0"] * (name == "simplex") + [f"{total} {'=' if name == 'sphere' else '<='} 1"]
    return notation.braces(list(map(notation.plain, relations)))


def _set_formula(pieces: Sequence[Piece], notation: Notation) -> str:
    return notation.union.join(_piece_formula(piece, notation) for piece in pieces)


def _piece_formula(piece: Piece, notation: Notation) -> str:
    if sides := box_sides(piece, len(notation.names)):
        return notation.box(sides)
    inequalities = [_constraint(g, (">=", "<="), notation) for g in piece.inequalities]
    return notation.braces(inequalities + [_constraint(h, ("=", "="), notation) for h in piece.equations])


def _constraint(g: Expression, symbols: tuple[str, str], notation: Notation) -> str:
    """Return the constraint with its constant on the right, and a positive term first on the left."""
    moving, fixed = split_constant(g)
    lead = operands(operands(moving, "+")[0], "*")[0]
    flip = isinstance(lead, fmpq_mpoly) and lead.leading_coefficient() < 0
    left, right = (-moving, fixed) if flip else (moving, -fixed)
    return f"{notation.expression(left)} {notation.plain(symbols[flip])} {notation.expression(right)}"


def abridged(text: str, length: int | None) -> str:
    """Return the text, or its start up to a space and then "...". A number is never cut."""
    if length is None or len(text) <= length:
        return text
    return f"{text[: length + 1].rpartition(' ')[0]} ...".lstrip()


def text_wording(variables: Sequence[str], length: int | None = LONGEST_PHRASE) -> Wording:
    """Return the wording of the terminal, whose formulas are cut to the length."""
    return Wording(Notation(variables), lambda formula, _: abridged(formula, length), terse=True)


def statement(problem: Problem, length: int | None = LONGEST_PHRASE) -> str:
    """Return a phrase such as "x1^2*x2*x3 on the simplex by degree <= 3", whose formulas are cut to the length."""
    return sentence(problem, text_wording(problem.variables, length))


def sentence(problem: Problem, wording: Wording) -> str:
    """Return that phrase in any terse wording."""
    described, inline = Description(problem, wording), wording.inline

    def cases(listed: Sequence[Case]) -> str:
        return "; ".join(inline(u, "") + (f" on {inline(where, '')}" if where else "") for u, where in listed)

    domain = f"the {described.domain_name}" if described.domain_name else inline(described.domain, "")
    order = "" if _order_is_evident(problem) else " in " + inline(f"({', '.join(wording.notation.names)})", "")
    errors = "; ".join(inline(formula, "") for formula in described.errors)
    errors = f"errors {errors} together" if len(described.errors) > 1 else f"error {errors}"
    if table := problem.data:
        count, names = len(table.rows), inline(", ".join(wording.notation.names), "")
        rows = f"the table of {count:,} row{'s' * (count > 1)} (SHA-256 {table.digest[:HASH_DIGITS]})"
        phrase = f"{rows} in {names}{f' on {domain}' * bool(described.domain)} by {described.space}"
    elif not described.f:
        phrase = f"the least {errors} on {domain}{order} by {described.space}"
    elif described.least is not None:
        phrase = f"the least polynomial of degree {described.least} on {domain}{order} whose top coefficients sum to 1"
    else:
        phrase = f"{cases(described.f)}{f' on {domain}' * (described.f[0][1] is None)}{order} by {described.space}"
    relative = ["in relative error"] * (problem.weight == "relative")
    weight = [f"with the weight {cases(described.weight)}"] if described.weight else relative
    norm = [f"in the L{problem.norm} norm (Lebesgue measure, not normalised)"] * (problem.norm is not None)
    stated = [f"with the {errors}"] if described.errors and has_f(problem) else []
    return ", ".join([phrase, *stated, *weight, *described.conditions, *norm])


def heading(problem: Problem, phrase: str) -> str:
    """Return the problem's phrase as a title."""
    return f"Best approximation to {phrase}" if has_f(problem) and not is_least(problem) else f"T{phrase[1:]}"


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
    return d == 1 or (
        (alphabetical or numbered) and not (has_box or problem.nodes or problem.conditions or problem.errors)
    )
