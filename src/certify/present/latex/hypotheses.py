"""The sentences of LaTeX that state a problem, and so define E."""

import re
from collections.abc import Sequence

from certify.present.formulas.description import Case, Description, Wording, condition_phrase, has_limits, is_least
from certify.present.formulas.notation import TexNotation, operator_tex
from certify.present.latex.lines import LINE_WIDTH, broken, centred, flush_left, width
from certify.problem.functions import FUNCTIONS, Abbreviation
from certify.problem.statement import Condition, DataTable, Problem

HASH_DIGITS = 32  # of a table's SHA-256. The proof has all of the certificate's
MOST_LINES = 24  # of one formula; past half a page, the theorem refers to the certificate

# What a reader must be told of a formula that holds the pattern.
DEFINITIONS = {
    r"{root}(": r"Here $\operatorname{root}(q, a)$ is the real root of $q$ that is nearest to $a$.",
    r"{rootof}(": r"Here $\operatorname{rootof}(a, b, c_0, \dots, c_m)$ is the root in $[a, b]$ of"
    r" $c_0 + \dots + c_m t^m + t^{m+1}$.",
    r"\mathrm{J}_": r"Here $\mathrm{J}_n$ is the Bessel function of the first kind.",
    r"\mathrm{I}_": r"Here $\mathrm{I}_n$ is the modified Bessel function of the first kind.",
    r"{erfc}(": r"Here $\operatorname{erfc}(u) = 1 - \operatorname{erf}(u)$.",
    r"{lgamma}(": r"Here $\operatorname{lgamma}(u) = \log \Gamma(u)$.",
    r"{polygamma}(": r"Here $\operatorname{polygamma}(n, u)$ is the derivative of order $n + 1$ of $\log \Gamma(u)$.",
    r"{rgamma}(": r"Here $\operatorname{rgamma}(n, u)$ is the derivative of order $n$ of $1/\Gamma(u)$.",
} | {
    # An abbreviation that LaTeX has no command for, as expm1, is explained by its formula.
    f"{{{f.name}}}(": re.sub(r"\w+(?=\()", lambda name: operator_tex(name[0]), f"Here ${f.name}(u) = {f.means}$.")
    for f in FUNCTIONS.values()
    if isinstance(f, Abbreviation) and f.arity == 1 and not f.commands and f.name not in ("sqrt", "acosh", "atanh")
}


def hypotheses(problem: Problem, is_attained: bool) -> str:
    """Return the sentences. They say "min" and "max" only where those are known to be attained."""
    notation = TexNotation(problem.variables)
    described = Description(problem, Wording(notation, _inline, terse=False))
    point = f"({', '.join(notation.names)})" if len(notation.names) > 1 else notation.names[0]
    lines = _table(problem.data, point, described, notation) if problem.data else [_domain(point, described)]
    if described.least is None:
        lines += [_definition(notation.f, described.f)] if described.f else []
        lines += [_definition(notation.w, described.weight)] if described.weight else []
    lines += (_definition(letter, [(u, None)]) for letter, u in zip(error_letters(problem), described.errors))
    text = "\n".join([*lines, _error(problem, described, notation, is_attained), *_conventions(problem, described)])
    return _punctuated("\n".join([text, *(sentence for pattern, sentence in DEFINITIONS.items() if pattern in text)]))


def _domain(point: str, described: Description) -> str:
    domain = _typeset(rf"\Omega = {described.domain}") or r"$\Omega$, which the certificate states"
    named = f"the {described.domain_name} {domain}" if described.domain_name else domain
    return f"Let {_inline(point, 'the variables')} range over {named}."


def _table(table: DataTable, point: str, described: Description, notation: TexNotation) -> list[str]:
    count, within = len(table.rows), f" that lie in {_inline(described.domain, 'the set')}" * bool(described.domain)
    return [
        f"Take the table of ${count}$ row{'s' * (count > 1)} that the certificate holds, whose SHA-256 starts",
        centred(rf"\text{{{table.digest[:HASH_DIGITS]}}}."),
        f"Each row gives a point {_inline(point, 'with the coordinates')} and a value of ${notation.f}$ there.",
        rf"Let $\Omega$ be the set of its rows{within}.",
    ]


def binding_sentence(condition: Condition, place: str, problem: Problem) -> str:
    phrase = condition_phrase(condition, problem, Wording(TexNotation(problem.variables), _inline, terse=False))
    return _punctuated(f"The lower bound uses {phrase}{', which binds' * bool(place)}{place}.")


def _typeset(formula: str) -> str | None:
    """Return the formula in the line if it is short, or else displayed, or None if it is too long for that."""
    if width(formula) <= LINE_WIDTH / 2:
        return f"${formula}$"
    rows = broken(formula, LINE_WIDTH - 1)
    return f"\n{flush_left(rows)}\n" if rows and len(rows) <= MOST_LINES else None


def _inline(formula: str, words: str) -> str:
    return _typeset(formula) or (f"{words} that the certificate states" if words else f"${formula}$")


def _punctuated(text: str) -> str:
    """Move a stop or a comma into the display that it follows, and leave no empty line."""
    text = re.sub(r"(\n\\\]|\n\\end\{align\*\})\n([.,;])", r"\2\1\n", text)
    lines = (line if line.startswith("  ") else line.strip() for line in text.splitlines())
    return "\n".join(filter(None, lines))


def _definition(letter: str, cases: Sequence[Case]) -> str:
    def case(formula: str, where: str | None) -> str:
        equation = _typeset(f"{letter} = {formula}") or f"${letter}$ be the function that the certificate states"
        return f"{equation} on {_inline(where, 'the set')}" if where else equation

    return f"Let {', and '.join(case(*each) for each in cases)}."


def error_letters(problem: Problem) -> list[str]:
    """Return a name for each expression of the key `error`."""
    count = len(problem.errors)
    return [rf"\varepsilon_{{{i + 1}}}" for i in range(count)] if count != 1 else [r"\varepsilon"]


def error_formula(problem: Problem, notation: TexNotation) -> str:
    """Return the function whose norm is made least, such as w (f - p), or the name of any of several."""
    if problem.errors:
        return r"\varepsilon" + r"_\nu" * (len(problem.errors) > 1)
    difference = notation.P if is_least(problem) else f"{notation.f} - {notation.p}"
    if problem.weight is None:
        return difference
    return f"({difference})/{notation.f}" if isinstance(problem.weight, str) else f"{notation.w} ({difference})"


def _error(problem: Problem, described: Description, notation: TexNotation, is_attained: bool) -> str:
    least, greatest = (r"\min", r"\max") if is_attained else (r"\inf", r"\sup")
    p, space, error = notation.p, described.space, error_formula(problem, notation)
    if (n := described.least) is not None:
        p, space = notation.P, f"the polynomials of degree ${n}$ whose coefficients of degree ${n}$ sum to one"
    norm = rf"{greatest}_\Omega |{error}|" if problem.norm is None else rf"\int_\Omega |{error}|"
    if len(problem.errors) > 1:
        norm = (r"\max_\nu " if problem.norm is None else r"\sum_\nu ") + norm
    if problem.norm not in (None, 1):
        norm = rf"\bigl({norm}^{{{problem.norm}}}\bigr)^{{1/{problem.norm}}}"
    approximants = ",\n".join([space, *described.conditions])
    return f"Let ${notation.E} = {least}_{p} {norm}$, where ${p}$ ranges over\n{approximants}."


def _conventions(problem: Problem, described: Description) -> list[str]:
    """Return what the format means where a reader might take the words otherwise."""
    formulas = [
        *(u for u, _ in described.f + described.weight),
        *described.errors,
        described.space,
        *described.conditions,
    ]
    has_quotient = problem.weight == "relative" or re.search(r"\\frac\{(?!\d+\}\{\d+\})", " ".join(formulas))
    is_on_line, is_rough = len(problem.variables) == 1 and not problem.data, problem.roughness(*problem.conditions)
    terms = [term for condition in problem.conditions for term in condition.terms]
    may_jump = problem.roughness(*problem.objective) or (is_rough and (problem.data or problem.has_jumps))
    has_interval = len(problem.variables) == 1 and any(each.on and not each.has("f") for each in problem.conditions)
    of_f = (term for form in (*problem.errors, *problem.conditions) for term in form.terms if term.of == "f")
    sentences = {
        "The integral is by Lebesgue measure, which is not normalised.": problem.norm is not None,
        "Where pieces overlap, the larger error counts.": len(described.f) > 1 or len(described.weight) > 1,
        "A derivative is taken on each piece by itself.": len(described.f) > 1 and any(any(t.orders) for t in of_f),
        "A quotient $0/0$ stands for its limit.": has_quotient and is_on_line,
        r"Where $u = 0$, the product $u \log u$ is $0$.": has_limits(problem),
        "Across a knot, a derivative is one of distributions.": is_rough
        and any(any(term.orders) for term in terms if term.of == "p"),
        "What jumps at a knot is taken there from each side on which the piece of the domain, or the set of the"
        " condition, goes on, and from both at an isolated point.": may_jump and is_on_line,
        "What jumps at a knot is taken there from each closed cell.": may_jump and not is_on_line,
        "But a condition on an interval, and not at rows, takes only the sides that this has.": may_jump
        and problem.data
        and has_interval,
    }
    return [sentence for sentence, applies in sentences.items() if applies]
