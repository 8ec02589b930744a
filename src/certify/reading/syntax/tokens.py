"""Text as tokens that remember their place. ASCII, Unicode and LaTeX spellings end here: later stages see one."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpz

from certify.errors import InputError
from certify.problem.functions import FUNCTIONS
from certify.reading import limits

OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")
RELATIONS = ("<=", ">=", "=", "<", ">", "!=")
WORDS = ("word", "name")
VALUE_STARTS = (*WORDS, "number", "function", "pi", "frac", "radical", *OPENING)
VALUE_ENDS = (*WORDS, "number", "pi", "'", *CLOSING)
OPEN_CASE = "open case"  # The text of a strict relation in SymPy's Piecewise, which is the one place that allows it.
DECIMAL_COMMA = "a decimal comma is not read: write a point, as in 0.5"

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon "
    "phi chi psi omega"
)
GREEK = {chr(ord("α") + i): name for i, name in enumerate(_GREEK_NAMES.split())}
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


def shown(text: str, width: int = 40) -> str:
    """Return the start of a user's text in quotes, on one line and free of control characters."""
    safe = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:width])
    return f"'{safe}...'" if len(text) > width else f"'{safe}'"


@dataclass(frozen=True, slots=True)
class Token:
    """One number, name, operator or bracket in the value of a key.

    A "word" may still turn out to be a product of names; a "name" is final. The token stands at source[start:end],
    and has no source if it comes from a Python object. A semicolon is of the kind ",", with the text ";".
    """

    kind: str
    key: str
    text: str = ""
    number: fmpq | None = None
    source: str = ""
    start: int = 0
    end: int = 0

    def error(self, cause: str) -> InputError:
        """Return the error that gives the key, the cause and this place, on one line."""
        if not self.source:
            return InputError(f"{self.key}: {cause}")
        if self.start >= len(self.source):
            return InputError(f"{self.key}: {cause} (at the end, after {shown(self.source[-20:])})")
        return InputError(
            f"{self.key}: {cause} (character {self.start + 1}, at {shown(self.source[self.start :], 20)})"
        )

    @property
    def between_digits(self) -> bool:
        """Whether this is a comma that could be a decimal comma."""
        return bool(re.fullmatch("[0-9],[0-9]", self.source[max(self.start - 1, 0) : self.end + 1]))


Tokens = Sequence[Token]


def tokenize(key: str, text: str) -> list[Token]:
    """Return the tokens of the text, or raise InputError at the first character that cannot be read."""
    if len(text) > limits.CHARACTERS:
        raise InputError(f"{key}: the text is past the limit of {limits.CHARACTERS:,} characters")
    tokens: list[Token] = []
    bits = 0
    for match in _PATTERN.finditer(text if text.isascii() else "".join(map(_plain, text))):
        if match.lastgroup == "space":
            continue
        place = Token("", key, "", None, text, *match.span())
        for kind, name, value in _meaning(match, place):
            tokens.append(Token(kind, key, name, value, text, place.start, place.end))
            bits += 0 if value is None else value.height_bits()
        if len(tokens) > limits.TOKENS:
            raise InputError(f"{key}: the text is past the limit of {limits.TOKENS:,} symbols")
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
            if len(name) > limits.NAME_LENGTH:
                raise place.error(f"the name is past the limit of {limits.NAME_LENGTH} characters")
            if name.lower() in ("and", "or", "in"):
                yield name.lower(), "", None
            else:
                yield "word" if text.startswith(stem) else "name", name, None
            if match["power"]:  # As in x^2_1.
                yield "^", "", None
                yield "number", match["power"], _decimal(match["power"].strip("{}"), place)
        case "symbol" if text == "&" and place.key in ("f", "P", "p", "approximant", "let"):
            return  # It aligns the lines of a LaTeX formula.
        case "symbol" if text in _PRIMES and place.key == "subject":
            yield from [("'", "", None)] * _PRIMES[text]
        case "symbol" if text == ":" and place.key in ("degree", "knots"):
            yield ":", "", None
        case "symbol" if text in ("∞", r"\infty") and place.key == "norm":
            yield "name", "inf", None
        case "symbol":
            if text not in _KINDS:
                raise place.error(_unreadable(text))
            if _KINDS[text]:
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


def check_brackets(tokens: Tokens) -> None:
    """Raise InputError unless the brackets pair up within the limit on nesting. Their shapes are compared later."""
    opened = []
    for token in tokens:
        if token.kind in OPENING:
            opened.append(token)
            if len(opened) > limits.NESTING:
                raise token.error(f"the brackets are nested past the limit of {limits.NESTING}")
        elif token.kind in CLOSING:
            if not opened:
                raise token.error("this closing bracket has no opening one")
            opened.pop()
    if opened:
        raise opened[-1].error("this bracket is never closed")


def closing(tokens: Tokens, opening: int) -> int:
    """Return the index of the bracket that closes the one at this index, in tokens that passed check_brackets."""
    depth, index = 1, opening
    while depth:
        index += 1
        depth += (tokens[index].kind in OPENING) - (tokens[index].kind in CLOSING)
    return index


def enclosed(tokens: Tokens) -> bool:
    """Return whether one pair of brackets holds all the other tokens."""
    return bool(tokens) and tokens[0].kind in OPENING and closing(tokens, 0) == len(tokens) - 1


def split(tokens: Tokens, *kinds: str) -> tuple[list[Tokens], list[Token]]:
    """Return the parts between the separators that stand outside all brackets, and those separators.

    No part is empty, unless there are no tokens at all.
    """
    parts, separators, start, depth = [], [], 0, 0
    for index, token in enumerate(tokens):
        depth += (token.kind in OPENING) - (token.kind in CLOSING)
        if depth == 0 and token.kind in kinds:
            if index in (start, len(tokens) - 1):
                raise token.error(f"something is missing {'before' if index == start else 'after'} '{token.kind}'")
            parts.append(tokens[start:index])
            separators.append(token)
            start = index + 1
    return [*parts, tokens[start:]], separators


def top_level(tokens: Tokens) -> Iterator[int]:
    """Yield the indices of the tokens that stand outside all brackets."""
    index = 0
    while index < len(tokens):
        if tokens[index].kind in OPENING:
            index = closing(tokens, index)
        else:
            yield index
        index += 1


def clauses(tokens: Tokens) -> list[Tokens]:
    """Return the parts between the semicolons that stand outside all brackets. Elsewhere a semicolon is a comma."""
    outer = {index for index in top_level(tokens) if tokens[index].text == ";"}
    return split([replace(token, kind=";") if i in outer else token for i, token in enumerate(tokens)], ";")[0]


def joined(shape: str, items: Iterable[object], key: str) -> Iterator[object]:
    """Yield the items between the shape's first and last characters, with the rest of it between them, as tokens."""
    yield Token(shape[0], key)
    for index, item in enumerate(items):
        yield from (Token(shape[1:-1], key), item) if index else (item,)
    yield Token(shape[-1], key)


def typed(tokens: Tokens) -> str:
    """Return the text that the tokens were read from, or "" if they do not come from one text."""
    first, last = tokens[0], tokens[-1]
    return first.source[first.start : last.end] if first.source is last.source else ""
