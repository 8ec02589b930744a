"""Bars as calls of abs: ||x| - 1| is abs(abs(x) - 1).

A bar closes the latest open one inside the same brackets if a value ends before it, and otherwise opens one.
"""

from dataclasses import dataclass, replace

from certify.reading.syntax.tokens import CLOSING, OPENING, RELATIONS, VALUE_ENDS, VALUE_STARTS, Token, Tokens


@dataclass
class _Scope:
    """The bars that are open inside one pair of brackets, and whether a factor followed a closed bar, as in |a|x."""

    opened: list[Token]
    has_factor_after_bar: bool = False


def with_bars_as_calls(tokens: Tokens) -> list[Token]:
    """Return the tokens with abs(u) for |u|, and with "or" for a double bar between two conditions."""
    result: list[Token] = []
    scopes = [_Scope([])]
    for token, following in zip(tokens, [*tokens[1:], None]):
        scope = scopes[-1]
        if token.kind == "||" and not scope.opened and _ends_value(result):
            token = replace(token, kind="or")
        if token.kind in ("|", "||"):
            for _ in token.kind:
                result += _bar(token, scope, _ends_value(result))
            scope.has_factor_after_bar |= result[-1].kind == ")" and bool(following and following.kind in VALUE_STARTS)
            continue
        if token.kind in OPENING:
            scopes.append(_Scope([]))
        elif token.kind in (*CLOSING, *RELATIONS, ",", "and", "or"):
            _require_closed(scope)
            scope.has_factor_after_bar = False
            if token.kind in CLOSING and len(scopes) > 1:
                scopes.pop()
        result.append(token)
    _require_closed(scopes[-1])
    return result


def _ends_value(tokens: Tokens) -> bool:
    return bool(tokens) and tokens[-1].kind in VALUE_ENDS


def _bar(token: Token, scope: _Scope, is_after_value: bool) -> list[Token]:
    if is_after_value and scope.opened:
        scope.opened.pop()
        return [replace(token, kind=")")]
    if is_after_value and scope.has_factor_after_bar:  # As in |2|x|-1|, which may be |2| x |-1|.
        raise token.error("these bars pair up in two ways; write * between the factors, or use abs(...)")
    scope.opened.append(token)
    return [replace(token, kind="function", text="abs"), replace(token, kind="(")]


def _require_closed(scope: _Scope) -> None:
    if scope.opened:
        raise scope.opened[-1].error("this bar is never closed; a union takes 'or', and a set its conditions alone")
