"""The variables of a problem, and their order."""

import re
import warnings
from collections.abc import Collection, Sequence

from certify.errors import InputError
from certify.problem.expression import Expression, folded
from certify.problem.statement import Exponent, Problem
from certify.reading import limits
from certify.reading.keys.spelling import CANDIDATES
from certify.reading.sets.grammar import TypedSet
from certify.reading.syntax.lists import one_per_variable
from certify.reading.syntax.names import MISTAKEN, mistaken, variables_in
from certify.reading.syntax.numbers import whole_number
from certify.reading.syntax.tokens import WORDS, Given, Token, Tokens, check_limit

# The arguments of each SymPy Lambda among the functions, and of a left side "f(x,y) =".
ArgumentLists = Collection[tuple[str, ...]]


def read_k(tokens: Tokens) -> tuple[int, ...]:
    found = one_per_variable(tokens)
    highest = limits.degree("k", len(found))
    k = tuple(whole_number(item, 0, highest, "each exponent in k") for item in found)
    for item in found:
        if sum(token.kind == "number" for token in item) > 1:
            raise item[1].error("the exponents are plain numbers with commas between them, as in k=2,1,1")
    check_limit("k", f"the degree {sum(k)} is", sum(k), highest)
    return k


def listed_variables(tokens: Tokens) -> tuple[str, ...]:
    names: list[str] = []
    for first, *others in one_per_variable(tokens):
        if others or first.kind not in WORDS:
            raise first.error("a variable is a letter followed by letters and digits, as in vars=x,y,z")
        if first.text in names:
            raise first.error(f"{first.text} is listed twice")
        names.append(first.text)
    return tuple(names)


def variables_of(
    given: Given, expressions: list[Tokens], regions: list[TypedSet], k: Exponent | None, arguments: ArgumentLists
) -> tuple[str, ...]:
    """Return the variables. Their order is that of vars=, else that of a function's arguments, else the alphabet's."""
    # A single argument may stand for all, as in f(x) = x1*x2.
    orders = [each for each in arguments if len(each) > 1]
    named = [[Token("name", "f", name)] for each in orders for name in each]
    names = _names(given, [*expressions, *named], regions, k)
    if "vars" not in given:
        names = next((each for each in orders if set(each) == set(names)), names)
        if any(each != tuple(name for name in names if name in each) for each in orders):
            cause = "the arguments of the functions leave the order of the variables open"
            raise InputError(f"{cause}; list them all in vars=")
    _warn_of_complex_disc(names, regions)
    return names


def _names(given: Given, expressions: list[Tokens], regions: list[TypedSet], k: Exponent | None) -> tuple[str, ...]:
    """Return the names in vars=, else those in the keys, else x1, ..., xd (x, y, z by a candidate or an error)."""
    dimensions = [dimension for region in regions for dimension in region.dimensions]
    d = whole_number(given["d"], 1, limits.VARIABLES) if "d" in given else None
    stated = f"k has {len(k)} exponent{'s' * (len(k) > 1)}" if k else f"d={d}"
    if k and d not in (None, len(k)):
        raise InputError(f"{stated}, which conflicts with d={d}")
    d = len(k) if k else d
    if "vars" in given:
        names = listed_variables(given["vars"])
    else:
        names = variables_in([*expressions, *(side for region in regions for side in region.expressions)])
        implied = next(filter(None, dimensions), 0)
        # If f has all the names, or too many, it is for each set to say whether it fits.
        if d is None and implied and (len(names) < implied or "f" not in given):
            d, stated = implied, f"the domain has dimension {implied}"
        if d is None and not names:
            if "least" in given:
                raise InputError("least needs the number of variables: add d=3, for example")
            return ("x",)
        # A box or a named domain speaks of all the variables, so the others need not be mentioned.
        if d is not None and (dimensions or not names):
            defaults = [tuple(f"x{i + 1}" for i in range(d)), tuple("xyz")[:d]]
            in_candidate = {token.text for key in CANDIDATES for token in given.get(key, ()) if token.kind in WORDS}
            has_letters = any(set(word) <= set(defaults[1]) for word in in_candidate)
            if in_candidate.isdisjoint(defaults[0]) and (has_letters or ("error" in given and not k)):
                defaults.reverse()
            for default in defaults:
                if len(default) == d and set(names) <= set(default):
                    return default
    if d not in (None, len(names)):
        remedy = "" if "vars" in given else mistaken(names) or "; list them all in vars="
        raise InputError(f"{stated}, but the number of variables is {len(names)} ({', '.join(names)}){remedy}")
    return names


def check_not_constants(problem: Problem) -> None:
    """Refuse a variable that is often meant as a constant, such as I, if it is free on the domain. Else warn."""

    def is_in(i: int, g: Expression) -> bool:
        return folded(lambda leaf: bool(leaf.degrees()[i] > 0), lambda _, found: any(found))(g)

    for i, name in enumerate(problem.variables):
        if mistaken([name]) and not any(is_in(i, g) for piece in problem.domain for g in piece.constraints):
            raise InputError(f"the domain is unbounded, as none of its conditions names {name}{mistaken([name])}")
    for name in filter(MISTAKEN.get, problem.variables):
        warnings.warn(f"{name} is read as a real variable, and {MISTAKEN[name]}; vars= confirms it", stacklevel=2)


def _warn_of_complex_disc(variables: Sequence[str], regions: Sequence[TypedSet]) -> None:
    """Warn if a set such as |z| <= 1 has only such variables as are usually complex."""
    is_complex = all(re.fullmatch("(z|zeta|w)[0-9]*", name) for name in variables) and variables[-1][0] == "z"
    tokens = (token for region in regions for side in region.expressions for token in side)
    if is_complex and any((token.kind, token.text) == ("function", "abs") for token in tokens):
        reading = f"{variables[-1]} is read as a real variable, so |{variables[-1]}| <= 1 is an interval and no disc"
        warnings.warn(f"{reading}: complex numbers are not read", stacklevel=2)
