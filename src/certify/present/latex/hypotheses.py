"""The sentences of LaTeX that state a problem, and so define E."""

import re
from collections.abc import Sequence

from certify.present.formulas.description import Case, Description, Wording, condition_phrase, describe
from certify.present.formulas.notation import TexNotation, operator_tex
from certify.present.formulas.tex import Letters
from certify.present.latex.lines import LINE_WIDTH, broken, flush_left, width
from certify.problem.functions import FUNCTIONS, Abbreviation
from certify.problem.statement import Condition, Problem

MOST_LINES = 24  # of one formula; past half a page, the theorem refers to the certificate

# What a reader must be described of a formula that holds the pattern.
DEFINITIONS = {
    r"{root}(": r"Here $\operatorname{root}(q, a)$ is the real root of $q$ that is nearest to $a$.",
    r"{rootof}(": r"Here $\operatorname{rootof}(a, b, c_0, \dots, c_m)$ is the root in $[a, b]$ of"
    r" $c_0 + \dots + c_m t^m + t^{m+1}$.",
} | {
    # An abbreviation that LaTeX has no command for, as expm1, is explained by its formula.
    f"{{{f.name}}}(": re.sub(r"\w+(?=\()", lambda name: operator_tex(name[0]), f"Here ${f.name}(u) = {f.means}$.")
    for f in FUNCTIONS.values()
    if isinstance(f, Abbreviation) and f.arity == 1 and not f.commands and f.name != "sqrt"
}


def hypotheses(problem: Problem, is_attained: bool) -> str:
    """Return the sentences. They say "min" and "max" only where those are known to be attained."""
    notation = TexNotation(problem.variables)
    described, names = describe(problem, Wording(notation, _inline, terse=False)), notation.letters
    point = f"({', '.join(names.variables)})" if len(names.variables) > 1 else names.variables[0]
    domain = _typeset(rf"\Omega = {described.domain}") or r"$\Omega$, which the certificate states"
    named = f"the {described.domain_name} {domain}" if described.domain_name else domain
    lines = [f"Let {_inline(point, 'the variables')} range over {named}."]
    if described.least is None:
        lines.append(_definition(names.f, described.f))
        lines += [_definition(names.w, described.weight)] if isinstance(described.weight, list) else []
    text = "\n".join([*lines, _error(described, names, is_attained), *_conventions(problem, described)])
    return _punctuated("\n".join([text, *(sentence for pattern, sentence in DEFINITIONS.items() if pattern in text)]))


def binding_sentence(condition: Condition, place: str, variables: Sequence[str]) -> str:
    """Return the sentence that a condition binds at the place."""
    phrase = condition_phrase(condition, Wording(TexNotation(variables), _inline, terse=False))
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


def _error(described: Description, names: Letters, is_attained: bool) -> str:
    f, p, E = names.f, names.p, names.E
    least, greatest = (r"\min", r"\max") if is_attained else (r"\inf", r"\sup")
    if described.least is not None:
        p, n = names.P, described.least
        error, space = p, f"the polynomials of degree ${n}$ whose coefficients of degree ${n}$ sum to one"
    else:
        weighted = f"{names.w} ({f} - {p})" if described.weight else f"{f} - {p}"
        error, space = f"({f} - {p})/{f}" if described.weight == "relative" else weighted, described.space
    norm = rf"{greatest}_\Omega |{error}|"
    if described.norm is not None:
        integral = rf"\int_\Omega |{error}|"
        norm = (
            integral if described.norm == 1 else rf"\bigl({integral}^{{{described.norm}}}\bigr)^{{1/{described.norm}}}"
        )
    return (
        f"Let ${E} = {least}_{p} {norm}$, where ${p}$ ranges over\n" + ",\n".join([space, *described.conditions]) + "."
    )


def _conventions(problem: Problem, described: Description) -> list[str]:
    """Return what the format means where a reader might take the words otherwise."""
    functions = [described.f, *([described.weight] if isinstance(described.weight, list) else [])]
    formulas = " ".join([*(u for cases in functions for u, _ in cases), described.space, *described.conditions])
    has_quotient = described.weight == "relative" or re.search(r"\\frac\{(?!\d+\}\{\d+\})", formulas)
    orders = (max(term.orders) for condition in problem.conditions for term in condition.terms if term.of == "p")
    sentences = {
        "The integral is by Lebesgue measure, which is not normalised.": described.norm is not None,
        "Where pieces overlap, the larger error counts.": any(len(cases) > 1 for cases in functions),
        "A quotient $0/0$ stands for its limit.": has_quotient and len(problem.variables) == 1,
        "Across a knot, a derivative is one of distributions.": any(problem.knots)
        and max(orders, default=0) > problem.smooth,
    }
    return [sentence for sentence, applies in sentences.items() if applies]
