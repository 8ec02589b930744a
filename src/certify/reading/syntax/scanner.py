"""Text as tokens. ASCII, Unicode and LaTeX spellings end here: x², x**2 and x^2 give the same three tokens."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import fmpq, fmpz

from certify.algebra.machine import FORMATS
from certify.problem.functions import FUNCTIONS
from certify.reading import limits
from certify.reading.syntax.tokens import CLOSING, OPENING, RELATIONS, Token, Tokens, check_limit, shown

_ALPHABET = [chr(code) for code in range(ord("α"), ord("ω") + 1)]
GREEK = {letter: unicodedata.name(letter).split()[-1].lower() for letter in _ALPHABET} | {"λ": "lambda"}  # Not "lamda".
GREEK |= {letter.upper(): name.title() for letter, name in GREEK.items()}

# Each kind of token, with its other spellings. Those of "" only lay out the text.
_SPELLINGS = {
    "+": "",
    "-": "− – — ‐ ‒",
    "*": r".* · ⋅ ∙ • ∗ × ⨯ ✕ \cdot \times \ast" + " \N{INVISIBLE TIMES}",
    "/": r"./ ÷ ⁄ ∕ \div",
    "^": "** .^ ˆ",
    "<=": r"=< ≤ ⩽ ≦ \le \leq \leqslant \leqq",
    ">=": r"=> ≥ ⩾ ≧ \ge \geq \geqslant \geqq",
    "=": r"== := ≔ \coloneqq",
    "!=": r"<> ≠ \ne \neq",
    "<": r"\lt",
    ">": r"\gt",
    ",": ";",
    "and": r"& && ∧ ∩ \wedge \land \cap",
    "or": r"∨ ∪ \vee \lor \cup",
    "|": r"∣ \vert \lvert \rvert",
    "||": "",
    "in": r"∈ \in",
    "frac": r"\frac \dfrac \tfrac",
    "radical": r"√ \sqrt",
    "{": r"\{",
    "}": r"\}",
    "": r"$ ~ \, \; \: \! \( \) \[ \] \left \right \big \bigl \bigr \Big \Bigl \Bigr \bigg \biggl \biggr "
    r"\quad \qquad \displaystyle \nonumber \notag",
}
_KINDS = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_KINDS |= {kind: kind for kind in (*_SPELLINGS, *OPENING, *CLOSING) if kind and not kind.isalpha()}

_SUPERSCRIPTS, _SUBSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_PLAIN_DIGITS = str.maketrans(_SUPERSCRIPTS + _SUBSCRIPTS + "⁻", "0123456789" * 2 + "-")
_WORD = "[A-Za-z][A-Za-z0-9]*"
_LATEX_GREEK = rf"\\(?:var)?(?:{'|'.join(GREEK.values())})(?![A-Za-z])"
_COMMANDS = [command for f in FUNCTIONS.values() for command in f.commands if command[1:].isalpha()]
_LATEX_FUNCTION = rf"(?:{'|'.join(map(re.escape, _COMMANDS))})(?![A-Za-z])"
_PRIMES = {"'": 1, "’": 1, "′": 1, '"': 2, "″": 2, "‴": 3}
_SYMBOLS = "|".join(re.escape(s) for s in sorted(_KINDS, key=len, reverse=True) if not s[1:].isalpha())
_PATTERN = re.compile(
    r"(?P<escape>[\a\x08\f\v]|\t(?:imes|heta|frac|ext|au)|\r(?:ight|ho))"
    r"|(?P<space> +|\s|\\ |\\\\(?![A-Za-z])|[\u200b-\u200f\u2060\u2061\ufeff]|(?<!\.)\.(?=[\s$]*\Z))"
    r"|(?P<hexadecimal>0[xX](?:[0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)[pP][-+−]?[0-9]+(?:[fFlL](?![A-Za-z0-9]))?)"
    r"|(?P<unfinished>0[xX][0-9a-fA-F]*\.[0-9a-fA-F]+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    r"|(?P<vulgar>[¼-¾⅐-⅞])"
    rf"|(?P<superscript>⁻?[{_SUPERSCRIPTS}]+)"
    r"|\\(?:text|mathrm|mbox)\{\s*(?P<joiner>and|or)\s*\}"
    rf"|(?P<name>(?P<stem>{_WORD}(?:_{_WORD})*|(?:[{''.join(GREEK)}]|{_LATEX_GREEK})[0-9]*|{_LATEX_FUNCTION})"
    r"(?:\^(?P<power>[0-9]|\{[0-9]+\})(?=_[0-9{]))?"
    rf"(?P<index>(?<![A-Za-z]{{2}})\[[0-9]+\]|_[0-9]+|_\{{\s*[A-Za-z0-9]+\s*\}}|[{_SUBSCRIPTS}]+|_{_WORD})?)"
    rf"|(?P<symbol>{_SYMBOLS}|\\[A-Za-z]+|.)",
    re.DOTALL,
)


def tokenize(key: str, text: str) -> list[Token]:
    """Return the tokens of the text, or raise InputError at the first character that cannot be read."""
    check_limit(key, "the text is", len(text), limits.CHARACTERS, "{} characters")
    tokens: list[Token] = []
    bits = 0
    for match in _PATTERN.finditer(text if text.isascii() else "".join(map(_plain, text))):
        if match.lastgroup == "space":
            continue
        place = Token("", key, "", None, text, *match.span())
        for kind, name, value in _meaning(match, place):
            tokens.append(Token(kind, key, name, value, text, place.start, place.end))
            bits += 0 if value is None else value.height_bits()
        check_limit(key, "the text is", len(tokens), limits.TOKENS, "{} symbols")
        if bits > limits.POLYNOMIAL_BITS:
            raise place.error("the numbers together are past the limit on size")
    return tokens


def _plain(character: str) -> str:
    """Return the ordinary form of an italic, full-width or variant character. Raised and lowered ones stay."""
    if unicodedata.decomposition(character).startswith(("<super>", "<sub>")):
        return character
    plain = unicodedata.normalize("NFKC", character)
    return plain if len(plain) == 1 else character


def _meaning(match: re.Match[str], place: Token) -> Iterator[tuple[str, str, fmpq | None]]:
    """Yield the kind, the name and the value of each token that the match stands for."""
    text = match.group()
    match match.lastgroup:
        case "escape":
            raise place.error("a control character; if it was a LaTeX command, double its backslash")
        case "number":
            yield "number", text, _decimal(text, place)
        case "hexadecimal":
            yield "number", text, _hexadecimal(text, place)
        case "unfinished":
            raise place.error("a hexadecimal number needs its power of two, as in 0x1.8p0")
        case "vulgar":
            yield "number", text, fmpq(*map(int, unicodedata.normalize("NFKC", text).split("⁄")))
        case "superscript":
            if match.string.startswith(("^", "**"), match.end()):
                raise place.error("a power of a power is ambiguous here; use brackets")
            yield "^", "", None
            yield "number", text, _decimal(text.translate(_PLAIN_DIGITS), place)
        case "joiner":
            yield match["joiner"], "", None
        case "name":
            stem = "".join(GREEK.get(c, c) for c in re.sub(r"^\\(var)?", "", match["stem"]))
            index = re.sub(r"[_{}\[\]\s]", "", match["index"] or "").translate(_PLAIN_DIGITS)
            name = stem + index if not index or (index.isdigit() and stem[-1].isalpha()) else f"{stem}_{index}"
            check_limit(place, "the name is", len(name), limits.NAME_LENGTH, "{} characters")
            if name.lower() in ("and", "or", "in"):
                yield name.lower(), "", None
            else:
                yield "word" if text.startswith(stem) else "name", name, None
            if match["power"]:  # As in x^2_1.
                yield "^", "", None
                yield "number", match["power"], _decimal(match["power"].strip("{}"), place)
        case "symbol" if text == "&" and place.key in ("f", "P", "p", "approximant", "let"):
            return  # It aligns the lines of a LaTeX formula.
        case "symbol" if text in _PRIMES and place.key in ("subject", "error"):
            yield from [("'", "", None)] * _PRIMES[text]
        case "symbol" if text == ":" and place.key in ("degree", "knots"):
            yield ":", "", None
        case "symbol" if text in ("∞", r"\infty") and place.key == "norm":
            yield "name", "inf", None
        case "symbol" if text not in _KINDS:
            raise place.error(_unreadable(text))
        case "symbol" if _KINDS[text]:
            yield _KINDS[text], ";" if text == ";" else "", None


def _unreadable(text: str) -> str:
    if text in ("∞", r"\infty"):
        return "infinity is not allowed: numbers must be finite and the domain bounded"
    if text in (":", r"\mid", r"\colon", r"\mathbb"):
        return "set-builder notation is not read; give the conditions alone, as in x^2 + y^2 <= 1"
    if text == "\\":
        return "a LaTeX command takes one backslash"
    if text == "_":
        return "a subscript is letters and digits after a name, as in x_1; for any other index write T(n,q) or U(n,q)"
    if text[1:].isalpha():
        return f"the LaTeX command {shown(text)} is not read"
    name = "" if text.isascii() else unicodedata.name(text, "").lower()
    return f"the character {shown(text)}{name and f' ({name})'} cannot be read here"


def _decimal(text: str, place: Token) -> fmpq:
    """Return the decimal's exact value, having checked its length first."""
    mantissa, _, exponent = text.lower().replace("−", "-").partition("e")
    whole, _, fraction = mantissa.partition(".")
    shift = int(fmpz(exponent.lstrip("+") or "0")) - len(fraction)
    if len(whole + fraction) + max(shift, 0) > limits.NUMBER_DIGITS or -shift >= limits.NUMBER_DIGITS:
        raise place.error(f"the number is past the limit of {limits.NUMBER_DIGITS:,} digits")
    return fmpz(whole + fraction) * fmpq(10) ** int(shift)


def _hexadecimal(text: str, place: Token) -> fmpq:
    """Return the exact value of C's 0x1.8p-3. A suffix is refused if C would round by it, or if it may mean f."""
    mantissa, _, exponent = text[2:].lower().replace("−", "-").partition("p")
    whole, _, fraction = mantissa.partition(".")
    shift = int(fmpz(exponent.rstrip("fl").lstrip("+"))) - 4 * len(fraction)
    if 4 * len(whole + fraction) + abs(shift) > 3 * limits.NUMBER_DIGITS:
        raise place.error(f"the number is past the limit of {limits.NUMBER_DIGITS:,} digits")
    value = int(whole + fraction, 16) * fmpq(2) ** shift
    if text[-1] == "f" and place.key in ("subject", "error"):
        raise place.error("the last f may be C's suffix or the function: leave it out, or write *f")
    if exponent[-1] == "f" and not FORMATS["float"].holds(value):
        raise place.error("the number is no float, so C would round it: leave out the last f to take it exactly")
    return value


@dataclass
class _Scope:
    """The bars that are open inside one pair of brackets, and whether a factor followed a closed bar, as in |a|x."""

    opened: list[Token]
    has_factor_after_bar: bool = False


def with_bars_as_calls(tokens: Tokens) -> list[Token]:
    """Return the tokens with abs(u) for |u|, and with "or" for a double bar between two conditions.

    A bar closes the latest open one inside the same brackets if a value ends before it, and otherwise opens one.
    """
    result: list[Token] = []
    scopes = [_Scope([])]
    for token, following in zip(tokens, [*tokens[1:], None]):
        scope = scopes[-1]
        if token.kind == "||" and not scope.opened and result and result[-1].ends_value:
            token = replace(token, kind="or")
        if token.kind in ("|", "||"):
            for _ in token.kind:
                result += _bar(token, scope, is_after_value=bool(result) and result[-1].ends_value)
            scope.has_factor_after_bar |= result[-1].kind == ")" and bool(following and following.starts_value)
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
