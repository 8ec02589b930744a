"""The grammar of a set: the domain, or what follows `on`.

    union        = intersection {"or" intersection}
    intersection = condition {("," | "and") condition}
    condition    = name | boxes | polygon | variables "in" boxes | side relation side {relation side} | (union)

This structure is read first, as it tells which words are variables. The sides are parsed once those are known.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from certify.errors import InputError
from certify.problem.domains import fingerprint
from certify.problem.statement import Piece
from certify.reading import limits
from certify.reading.geometry.constraints import Union, intersection
from certify.reading.geometry.pieces import closure, piece_of
from certify.reading.sets.named import is_domain_name
from certify.reading.sets.simple import SimpleSet, is_name, simple_sets
from certify.reading.syntax.expressions import ExpressionArithmetic, errors_at
from certify.reading.syntax.lists import closing, enclosed, split
from certify.reading.syntax.names import is_simple
from certify.reading.syntax.tokens import DECIMAL_COMMA, RELATIONS, WORDS, Token, Tokens, check_limit, has, source_text


class TypedSet:
    """A set as it was typed, multiplied out: "A, (B or C)" has the conditions A, B, C and the terms [0, 1], [0, 2]."""

    def __init__(self, tokens: Tokens) -> None:
        self.at, self.key = tokens[0], tokens[0].key
        check_limit(self.key, "it is", len(tokens), limits.DOMAIN_TOKENS, "{} symbols")
        self.conditions: list[SimpleSet] = []
        self.is_text = any(token.source for token in tokens)
        with errors_at(self.at):
            self.terms = self._union(_with_unions(tokens), True)
        # The parts that may name variables, and the dimension that each box, polygon and name needs, if any.
        self.expressions = [side for condition in self.conditions for side in condition.sides]
        self.dimensions = [condition.dimension for condition in self.conditions if not condition.sides]

    def union(self, variables: Sequence[str]) -> Union:
        return [constraints for union in self._unions(variables) for constraints in union]

    def check_union_is_not_meant(self, variables: Sequence[str]) -> None:
        """People write "[0,1], [2,3]" for a union. Warn of a list of boxes or an empty set, and refuse what is both."""
        if not self.is_text or all(len(term) == 1 for term in self.terms):
            return
        is_list = any(sum(self.conditions[index].is_bare_box for index in term) > 1 for term in self.terms)
        with errors_at(self.at):
            is_empty = (is_list or self.key != "domain") and not any(map(closure, self.union(variables)))
        outcome = ", which leaves a set empty" if is_empty else ""
        cause = f"{self.key}: a comma or 'and' intersects{outcome}; for a union write 'or'"
        if is_list and is_empty:
            raise InputError(cause)
        if is_list or is_empty:
            warnings.warn(cause, stacklevel=2)

    def _unions(self, variables: Sequence[str]) -> list[Union]:
        """Return each term as a union, which has several members only if abs, max, min or a polygon cuts it."""
        arithmetic, found = ExpressionArithmetic(variables), []
        with errors_at(self.at):
            simple = [condition.union(arithmetic) for condition in self.conditions]
            for term in self.terms:
                union: Union = [[]]
                for index in term:
                    union = intersection(union, simple[index])
                found.append(union)
        check_limit(self.key, "the union is", sum(map(len, found)), limits.PIECES, "{} pieces")
        count = sum(len(constraints) for union in found for constraints in union)
        check_limit(self.key, "its pieces are", count, limits.CONSTRAINTS, "{} constraints in all")
        return found

    def pieces(self, variables: Sequence[str]) -> tuple[Piece, ...]:
        """Return the distinct pieces in normal form, less some that are plainly empty."""
        pieces: dict[object, Piece] = {}
        with errors_at(self.at):
            for union in self._unions(variables):
                for constraints in union:
                    for piece in filter(None, closure(constraints) if len(union) > 1 else [piece_of(constraints)]):
                        pieces.setdefault(fingerprint(piece), piece)
        what = "the domain" if self.key == "domain" else f"{self.key}: the set after 'on'"
        if not all(piece.constraints for piece in pieces.values()):
            raise InputError(f"{what} is unbounded: its conditions hold everywhere")
        if not pieces:
            raise InputError(f"{what} is empty: one of its conditions holds nowhere")
        return tuple(pieces.values())

    def _union(self, tokens: Tokens, is_whole: bool) -> list[list[int]]:
        """Return the terms. `is_whole` says that no condition outside these tokens constrains them."""
        union: list[list[int]] = []
        for alternative in split(tokens, "or")[0]:
            terms: list[list[int]] = [[]]
            parts = _conditions_in(alternative, is_whole)
            for part in parts:
                choices = self._condition(part, is_whole and len(parts) == 1)
                count = len(union) + len(terms) * len(choices)
                check_limit(self.key, "the union is", count, limits.PIECES, "{} pieces")
                terms = [term + choice for term in terms for choice in choices]
            union += terms
        return union

    def _condition(self, tokens: Tokens, is_whole: bool) -> list[list[int]]:
        if enclosed(tokens) and _is_group(tokens):
            if tokens[0].closing_kind != tokens[-1].kind:
                raise tokens[-1].error("this bracket does not match the one that it closes")
            return self._union(tokens[1:-1], is_whole)
        first = len(self.conditions)
        self.conditions += simple_sets(tokens)
        check_limit(self.key, "it is", sum(c.count for c in self.conditions), limits.CONDITIONS, "{} conditions")
        return [[index] for index in range(first, len(self.conditions))]


def _is_group(tokens: Tokens) -> bool:
    """Return whether the outer brackets only group conditions, and are not those of an interval or another set."""
    if has(tokens, *RELATIONS, "and", "or", "in"):
        return True
    parts = split(tokens[1:-1], ",")[0]
    if not parts[0] or (tokens[0].kind == "{" and not is_name(parts[0])):
        return False
    names = [source_text(part) for part in parts if is_name(part)]
    return len(parts) == 1 or (bool(names) and all(map(is_domain_name, names)))


def _with_unions(tokens: Tokens) -> list[Token]:
    """Return the tokens with "A U B" as "A or B", and "x in A or B" as "x in (A or B)", for sets A and B."""
    result: list[Token] = []
    start = None  # Where in the result the set after the latest "in" starts, while that set lasts.
    index = 0
    while index < len(tokens):
        token, end = tokens[index], index + 1
        if _set_starts(tokens, end) and (token.kind in ("in", "or") or token.text.lower() in ("u", "union")):
            end = closing(tokens, end) + 1
            if token.kind == "in":
                start = len(result) + 1
            result += [token if token.kind == "in" else replace(token, kind="or", text=""), *tokens[index + 1 : end]]
            if start is not None and token.kind != "in":
                if result[start].kind == "(":  # The union so far has its brackets: move the closing one.
                    result.append(result.pop(index - end - 1))
                else:
                    result[start:] = [Token("(", token.key), *result[start:], Token(")", token.key)]
        else:
            start = None
            result.append(token)
        index = end
    return result


def _set_starts(tokens: Tokens, index: int) -> bool:
    """Return whether an interval or a finite set starts here."""
    if index == len(tokens) or tokens[index].kind not in ("[", "{"):
        return False
    inside = tokens[index + 1 : closing(tokens, index)]
    return not has(inside, *WORDS) and (has(inside, ",") or tokens[index].kind == "{")


def _conditions_in(tokens: Tokens, is_whole: bool) -> list[Tokens]:
    """Return the conditions that commas and "and" join, with shared bounds written out for each variable.

    A comma usually joins conditions, but in "x,y >= 0" and "0 <= x,y <= 1" it joins variables that share their bounds.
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
            is_looser = len(groups[-1]) > 1 and separators[index - 1].is_unspaced and not separator.is_unspaced
            ends_list = is_looser and _has_bound_before(groups[-1][0])
            shares = (_is_variable(right) or _has_bound_after(right)) and not ends_list
        elif _is_variable(right):
            following = separators[index : index + 2][-1]
            shares = _has_bound_before(left) and (separator.is_unspaced or not following.is_unspaced)
        else:
            shares = _is_double_bound(left, separator, right, is_whole and len(parts) == 2)
        if shares:
            groups[-1].append(right)
        else:
            groups.append([right])
    return [condition for group in groups for condition in _written_out(group)]


def _is_fragment(part: Tokens) -> bool:
    """Return whether the part has a number and no relation, as the 5 of "x <= 0,5" has."""
    return has(part, "number") and not has(part, *RELATIONS, "in", ",", "{")


def _is_variable(part: Tokens) -> bool:
    """Return whether the part is a lone variable. In a list, the small letters s, c, b and h are not domains."""
    text = part[0].text
    return len(part) == 1 and is_simple(text) and (not is_domain_name(text) or text in ("s", "c", "b", "h"))


def _has_bound_before(part: Tokens) -> bool:
    """Return whether the part is like "0 <= x"."""
    return len(part) > 2 and part[-1].kind in WORDS and part[-2].kind in RELATIONS and not has(part[:-1], *WORDS)


def _has_bound_after(part: Tokens) -> bool:
    """Return whether the part is like "y <= 1" or "y in [0,1]"."""
    return len(part) > 2 and part[0].kind in WORDS and part[1].kind in (*RELATIONS, "in")


def _is_double_bound(left: Tokens, comma: Token, right: Tokens, alone: bool) -> bool:
    """Decide on "0 <= x,y <= 1". Alone it is a square, as two half-planes would be unbounded."""
    if not (_has_bound_before(left) and _has_bound_after(right)) or has(right[1:], *WORDS):
        return False
    if left[-1].text == right[0].text or not left[-2].kind == right[1].kind != "=":
        return False
    if comma.is_unspaced and not alone:
        raise comma.error("this is ambiguous: give each variable both bounds, or join two conditions with 'and'")
    return alone


def _written_out(group: Sequence[Tokens]) -> list[Tokens]:
    """Return "0 <= x <= 1" and "0 <= y <= 1" for the parts "0 <= x" and "y <= 1"."""
    if len(group) == 1:
        return list(group)
    check_limit(group[0][0], "the list is", len(group), limits.VARIABLES, "{} variables")
    first, *middle, last = group
    return [[*first[:-1], variable, *last[1:]] for variable in (first[-1], *(part[0] for part in middle), last[0])]
