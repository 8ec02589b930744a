"""Where one condition of a domain ends and the next begins.

A comma usually joins conditions, but in "x,y >= 0" and "0 <= x,y <= 1" it joins variables that share their bounds.
A space joins nothing: "x<=1 y<=1" would be the chain x <= 1*y <= 1, so it is refused.
"""

from collections.abc import Sequence
from itertools import pairwise

from certify.reading import limits
from certify.reading.sets.named import is_domain_name
from certify.reading.syntax.lists import split
from certify.reading.syntax.names import is_simple
from certify.reading.syntax.tokens import DECIMAL_COMMA, RELATIONS, WORDS, Token, Tokens, check_limit, has

_COMPARISONS = (*RELATIONS, "in")


def conditions_in(tokens: Tokens, is_whole: bool) -> list[Tokens]:
    """Return the conditions that commas and "and" join, with shared bounds written out for each variable.

    In "0 <= z, x,y <= 1" the comma with no space binds first. `is_whole` says that nothing else constrains the piece.
    """
    tokens = [t for t, after in pairwise(tokens) if (t.kind, after.kind) != (",", "and")] + [tokens[-1]]
    parts, separators = split(tokens, ",", "and")
    for separator, neighbours in zip(separators, pairwise(parts)):
        if separator.between_digits and any(map(_is_fragment, neighbours)):
            raise separator.error(f"{DECIMAL_COMMA}; an interval needs brackets, as in [0,1]")
    groups = [[parts[0]]]  # The parts that share their bounds.
    for index, separator in enumerate(separators):
        left, right = parts[index : index + 2]
        if separator.kind != "," or not separator.source:
            shares = False
        elif _is_variable(left):  # In "0 <= x,y, z <= 1" the comma with a space ends the list.
            is_looser = len(groups[-1]) > 1 and _is_unspaced(separators[index - 1]) and not _is_unspaced(separator)
            ends_list = is_looser and _has_bound_before(groups[-1][0])
            shares = (_is_variable(right) or _has_bound_after(right)) and not ends_list
        elif _is_variable(right):
            following = separators[index : index + 2][-1]
            shares = _has_bound_before(left) and (_is_unspaced(separator) or not _is_unspaced(following))
        else:
            shares = _is_double_bound(left, separator, right, is_whole and len(parts) == 2)
        if shares:
            groups[-1].append(right)
        else:
            groups.append([right])
    return [condition for group in groups for condition in _written_out(group)]


def _is_fragment(part: Tokens) -> bool:
    """Return whether the part has a number and no relation, as the 5 of "x <= 0,5" has."""
    return has(part, "number") and not has(part, *_COMPARISONS, ",", "{")


def _is_variable(part: Tokens) -> bool:
    """Return whether the part is a lone variable. In a list, the small letters s, c, b and h are not domains."""
    text = part[0].text
    return len(part) == 1 and is_simple(text) and (not is_domain_name(text) or text in ("s", "c", "b", "h"))


def _has_bound_before(part: Tokens) -> bool:
    """Return whether the part is like "0 <= x"."""
    return len(part) > 2 and part[-1].kind in WORDS and part[-2].kind in RELATIONS and not has(part[:-1], *WORDS)


def _has_bound_after(part: Tokens) -> bool:
    """Return whether the part is like "y <= 1" or "y in [0,1]"."""
    return len(part) > 2 and part[0].kind in WORDS and part[1].kind in _COMPARISONS


def _is_unspaced(token: Token) -> bool:
    """Return whether something follows the token with no space between."""
    return bool(token.source[token.end : token.end + 1].strip())


def _is_double_bound(left: Tokens, comma: Token, right: Tokens, alone: bool) -> bool:
    """Decide on "0 <= x,y <= 1". Alone it is a square, as two half-planes would be unbounded."""
    if not (_has_bound_before(left) and _has_bound_after(right)) or has(right[1:], *WORDS):
        return False
    if left[-1].text == right[0].text or not left[-2].kind == right[1].kind != "=":
        return False
    if _is_unspaced(comma) and not alone:
        raise comma.error("this is ambiguous: give each variable both bounds, or join two conditions with 'and'")
    return alone


def _written_out(group: Sequence[Tokens]) -> list[Tokens]:
    """Return "0 <= x <= 1" and "0 <= y <= 1" for the parts "0 <= x" and "y <= 1"."""
    if len(group) == 1:
        return list(group)
    check_limit(group[0][0], "the list is", len(group), limits.VARIABLES, "{} variables")
    first, *middle, last = group
    return [[*first[:-1], variable, *last[1:]] for variable in (first[-1], *(part[0] for part in middle), last[0])]


def check_chain(sides: Sequence[Tokens], relations: Sequence[Token]) -> None:
    """Raise InputError if a chain of relations looks like several conditions with no comma between them."""
    for before, relation, side in zip(sides, relations, sides[1:-1]):
        is_suspect = has(before, *WORDS) or _is_unspaced(relation)
        for index in range(1, len(side)):
            gap = side[index].source[side[index - 1].end : side[index].start]
            if gap and _could_start(side, index) and (is_suspect or "\n" in gap):
                raise side[index].error("a comma is missing between two conditions, or else an operator here")
    if {"<=", ">="} <= {relation.kind for relation in relations}:
        raise relations[-1].error("a chain of inequalities must run one way; put a comma between conditions")


def _could_start(side: Tokens, index: int) -> bool:
    """Return whether one expression could end before this token, and another start with it."""
    before, token, *after = side[index - 1 : index + 2]
    is_sign = token.kind == "-" and bool(after) and after[0].start == token.end
    is_start = is_sign or (token.starts_value and token.kind not in ("frac", "radical"))
    return before.ends_value and is_start
