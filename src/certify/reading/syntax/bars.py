"""Bars as calls of abs. A bar closes the one that is open inside the same brackets, if a value ends before it."""

from dataclasses import dataclass, replace

from certify.reading.syntax.tokens import CLOSING, OPENING, RELATIONS, VALUE_ENDS, VALUE_STARTS, Token, Tokens


@dataclass
class _Level:
    """The bars that are open inside one pair of brackets, and whether a factor has stood right after a closed one."""

    opened: list[Token]
    has_factor_after_bar: bool = False


def with_bars_as_calls(tokens: Tokens) -> list[Token]:
    """Return the tokens with abs(u) for |u|, and with "or" for a double bar between two conditions."""
    result: list[Token] = []
    levels = [_Level([])]
    for token, following in zip(tokens, [*tokens[1:], None]):
        level = levels[-1]
        if token.kind == "||" and not level.opened and _ends_value(result):
            token = replace(token, kind="or")
        if token.kind in ("|", "||"):
            for _ in token.kind:
                result += _bar(token, level, _ends_value(result))
            level.has_factor_after_bar |= result[-1].kind == ")" and bool(following and following.kind in VALUE_STARTS)
            continue
        if token.kind in OPENING:
            levels.append(_Level([]))
        elif token.kind in (*CLOSING, *RELATIONS, ",", "and", "or"):
            _require_closed(level)
            level.has_factor_after_bar = False
            if token.kind in CLOSING and len(levels) > 1:
                levels.pop()
        result.append(token)
    _require_closed(levels[-1])
    return result


def _ends_value(tokens: Tokens) -> bool:
    return bool(tokens) and tokens[-1].kind in VALUE_ENDS


def _bar(token: Token, level: _Level, is_after_value: bool) -> list[Token]:
    if is_after_value and level.opened:
        level.opened.pop()
        return [replace(token, kind=")")]
    if is_after_value and level.has_factor_after_bar:  # As in |2|x|-1|, which may be |2| x |-1|.
        raise token.error("these bars pair up in two ways; write * between the factors, or use abs(...)")
    level.opened.append(token)
    return [replace(token, kind="function", text="abs"), replace(token, kind="(")]


def _require_closed(level: _Level) -> None:
    if level.opened:
        raise level.opened[-1].error("this bar is never closed; a union takes 'or', and a set its conditions alone")
