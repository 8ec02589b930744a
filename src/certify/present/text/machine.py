"""An approximant with machine coefficients, for a person: its proved error, and what others could still gain."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from certify.algebra.machine import hexadecimal
from certify.present.finding import Finding
from certify.present.formulas.description import statement
from certify.present.formulas.series import basis_texts
from certify.present.text.screen import where_lines
from certify.present.text.terminal import hanging, wrapped
from certify.present.values.decimals import decimal_text
from certify.problem.expression import calls_in

SHOWN_DIGITS = 8
MOST_COEFFICIENTS = 40


def error_bound(proof: Finding) -> str:
    """Return the proved error, rounded up."""
    assert proof.upper is not None
    return decimal_text(proof.upper, SHOWN_DIGITS, ROUND_CEILING)


def _least(lower: Fraction | None, proof: Finding) -> str:
    """Return what the lower bound on E says of all other coefficients. The gain is rounded up."""
    if not (lower and proof.upper):
        return ""
    gain = f"of {decimal_text(100 * (1 - lower / proof.upper), 2, ROUND_CEILING)}%"
    if proof.upper > 2 * lower:
        gain = f"by a factor of {decimal_text(proof.upper / lower, 2, ROUND_CEILING)}"
    allowed = " that meet the conditions" * proof.problem.is_conditioned
    least = decimal_text(lower, SHOWN_DIGITS, ROUND_FLOOR)
    return f"No coefficients{allowed} give less than {least}: a gain {gain} at most."


def machine_text(format_name: str, coefficients: Sequence[float], proof: Finding, lower: Fraction | None) -> str:
    """Return the screen. The proof is the theorem of the rounded p, and the lower bound is that on E."""
    members = basis_texts(proof.problem, proof.series, is_short=True)
    pairs = [(c, member) for c, member in zip(coefficients, members) if c]
    numbers = hanging([hexadecimal(c) for c, _ in pairs[:MOST_COEFFICIENTS]], " ")
    lines = [f"  With {format_name} coefficients, the error is at most {error_bound(proof)}   proved"]
    lines += wrapped(_least(lower, proof), "    ")
    lines += (f"    {c.ljust(max(map(len, numbers)))}  {member}" for c, (_, member) in zip(numbers, pairs))
    lines += [f"    ... and {len(pairs) - len(numbers)} more (--json lists all)"] * (len(pairs) > len(numbers))
    return "\n".join([*lines, *["    Each is 0"] * (not pairs), *where_lines(proof.series)])


def comment(format_name: str, proof: Finding, lower: Fraction | None, digest: str) -> list[str]:
    """Return the paragraphs above the code. The digest is that of the proof's certificate."""
    problem = proof.problem
    has_constants = proof.series or any(problem.knots) or problem.basis
    calls = (part for u in problem.basis or () for part in calls_in(u))
    has_quotient = any(part.name == "/" and not part.arguments[1].is_constant() for part in calls)
    return [
        f"The problem: {statement(problem, None)}.",
        f"Proved: with these {format_name} coefficients, the error is at most {error_bound(proof)}. "
        + _least(lower, proof),
        "The rounding errors of evaluating this function are not included"
        + (", nor are those of any constant that is no coefficient." if has_constants else "."),
        *["Where a denominator of the basis is 0, this function does not take the limit."] * has_quotient,
        f"The certificate has the SHA-256 {digest}.",
    ]
