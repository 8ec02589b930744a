"""Which words are functions or pi, which are variables, and which are products such as xy.

Functions are marked first, so that every word left is made of variables.
"""

import re
import string
import warnings
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import zip_longest

from certify.errors import InputError
from certify.problem.functions import FUNCTIONS
from certify.reading import limits
from certify.reading.syntax.lists import closing, top_level
from certify.reading.syntax.scanner import GREEK
from certify.reading.syntax.tokens import OPENING, WORDS, Token, Tokens, check_limit, has

_SPELLINGS = {name: name for name in (*FUNCTIONS, "log10", "root", "rootof")}
_SPELLINGS |= {word: f.name for f in FUNCTIONS.values() for word in f.spellings.split() if word not in f.commands}
# These may also be variables, and are functions only before several arguments.
_ALSO_NAMES = ("pow", "root", "rootof")
# As in xexp(x). Other letters could be part of a function's name, as in asin(x).
_WITH_FACTOR = re.compile(f"((?:[xyzt][0-9]*)+?)??({'|'.join(_SPELLINGS)})")
# A later function's name is a variable where no bracket follows, as gamma is.
_FIRST = [f for f in FUNCTIONS.values() if f.arity == 1 and f.since == 2]
_WORDS = [word for f in _FIRST for word in (f.name, *f.spellings.split()) if word.isalpha()]
# What looks like a function, whether or not it is one of ours, perhaps with a power and an argument, as in sin2x.
_FUNCTIONS = re.compile(
    rf"(?:{'|'.join(_WORDS)}|(?:a|arc)?(?:sin|cos|tan|cot|sec|csc)h?|floor|ceil)[0-9]*(?:[a-z][0-9]*)?|max|min",
    re.IGNORECASE,
)
_LATEX = re.compile(r".*(?:frac|cdot).*|times.?[0-9]*|left|right|[lg]eq?")
_NOT_FINITE = ("inf", "infinity", "infty", "oo", "nan")
_LETTER = re.compile("[A-Za-z][0-9]*")
_CALLED = re.compile("[TU][0-9]*|sqrt|root")
_SUBSCRIPTED = re.compile("[A-Za-z]_[A-Za-z]")
_COORDINATES = "xyzw"
_MAIN_FUNCTIONS = [name for name in FUNCTIONS if name not in ("pi", "pow", "rgamma", "xlogx")]
_CHOICES = f"the functions are {', '.join(_MAIN_FUNCTIONS)}, T and U"
# Variables that are often meant as constants.
MISTAKEN = dict.fromkeys("Iij", "complex numbers are not read") | dict.fromkeys("eE", "Euler's number is exp(1)")


def used_as_variables(expressions: Iterable[Tokens], declared: Iterable[str]) -> set[str]:
    """Return the functions' names that stand as variables somewhere, and so everywhere: gamma(1-gamma) is a product."""
    pairs = (pair for tokens in expressions for pair in zip_longest(tokens, tokens[1:]))
    words = {token.text for token, after in pairs if token.kind in WORDS and not (after and after.kind in OPENING)}
    later = {word for word, name in _SPELLINGS.items() if name in FUNCTIONS and FUNCTIONS[name].since > 2}
    return {word for word in later & {*words, *declared} if not _not_a_variable(word)}


def with_functions(tokens: Tokens, listed: Collection[str]) -> list[Token]:
    """Return the tokens with functions and pi marked. A name that vars lists, or a product of such, stays a word."""
    result: list[Token] = []
    for index, token in enumerate(tokens):
        is_unlisted = token.kind in WORDS and token.source and token.text not in listed
        match = _WITH_FACTOR.fullmatch(token.text) if is_unlisted else None
        if match and _is_used(match, tokens, index) and not _is_product(token, listed):
            name = _SPELLINGS[match[2]]
            result += [replace(token, text=match[1])] if match[1] else []
            token = replace(token, kind="pi" if name == "pi" else "function", text=name)
        result.append(token)
    return result


def _is_used(match: re.Match[str], tokens: Tokens, index: int) -> bool:
    """Return whether the word at the index is pi alone, or a function before its arguments."""
    if match[2] == "pi":
        return not match[1]
    if index + 1 == len(tokens) or tokens[index + 1].kind not in OPENING:
        return False
    if (tokens[index].kind, match[0]) == ("name", "gamma"):  # The small Greek letter is a variable.
        return False
    return match[2] not in _ALSO_NAMES or has(tokens[index : closing(tokens, index + 1)], ",")


def _is_product(token: Token, listed: Collection[str]) -> bool:
    """Return whether the word is a row of listed variables in a polynomial, as abs is under vars=a,b,s."""
    if token.kind != "word" or token.key not in ("f", "domain", "P", "p", "let") or token.text in ("sqrt", "root"):
        return False
    if found := readings(token.text, listed):
        warnings.warn(f"{token.key}: {token.text} is read as {'*'.join(found[0])}, as vars lists these", stacklevel=2)
    return bool(found)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return "; did you mean ...?" with the choice that is closest to the word, or "" if none is close."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower()[: limits.NAME_LENGTH], by_lower, n=1)
    return f"; did you mean {by_lower[close[0]]}?" if close else ""


def mistaken(names: Iterable[str]) -> str:
    """Return "; ..." with a reminder if one of the names is often meant as a constant, or else ""."""
    return next((f"; {name} is a variable, and {MISTAKEN[name]}" for name in names if name in MISTAKEN), "")


def is_call(tokens: Tokens, index: int, known: Collection[str]) -> bool:
    """Return whether T(n,q), U(n,q), T_n(q), U_n(q), sqrt(...) or root(...) starts here. T(1+x) is a product."""
    name = tokens[index].text
    if not (_CALLED.fullmatch(name) and _before_bracket(tokens, index)):
        return False
    if name not in ("T", "U") or name not in known:
        return name not in known
    inside = tokens[index + 2 : closing(tokens, index + 1)]
    return any(inside[i].kind == "," for i in top_level(inside))


def _before_bracket(tokens: Tokens, index: int) -> bool:
    return index + 1 < len(tokens) and tokens[index + 1].kind == "("


def variables_in(expressions: Iterable[Tokens]) -> tuple[str, ...]:
    """Return the variables that the expressions use, sorted with x2 before x10. Refuse a word with two readings."""
    found: dict[str, Token] = {}
    called: dict[str, Token] = {}  # The words before a bracket: factors, or functions that are not known.
    functions: set[str] = set()
    for tokens in expressions:
        roots = (i for i, token in enumerate(tokens) if token.kind == "function" and token.text == "root")
        unknowns = {j for i in roots for j in range(i, closing(tokens, i + 1))}
        for index, token in enumerate(tokens):
            if token.kind not in WORDS or index in unknowns or is_call(tokens, index, ()):
                continue
            if token.text in ("e", "E") and _has_variable_exponent(tokens, index):
                raise token.error(f"{token.text} is a variable, and not Euler's number; write exp(x) for e^x")
            if token.source and _is_power_of_call(tokens, index):
                raise token.error("write a power of a Chebyshev polynomial as T(n,q)^2")
            if token.source and index + 1 < len(tokens) and tokens[index + 1].kind in OPENING:
                factor = re.fullmatch(f"((?:{_LETTER.pattern})+?)(?:[TU][0-9]*|sqrt)", token.text)  # As in xT(3,y).
                word = factor[1] if factor and token.kind == "word" and _before_bracket(tokens, index) else token.text
                called.setdefault(word, replace(token, text=word))
                if word == token.text and _looks_like_function(tokens, index):
                    functions.add(word)
            elif token.text not in found or token.kind == "name":
                found[token.text] = token
    certain = {word for word, token in (called | found).items() if token.kind == "name" or is_simple(word)}
    variables: set[str] = set()
    for word, token in (called | found).items():
        if token.source and (cause := _not_a_variable(word)):
            raise token.error(cause)
        parts = [word] if word in certain else _factors(token, certain)
        if word not in found and parts == [word] and word in functions:
            raise token.error(f"{word}(...) is not known: * multiplies, and {_CHOICES}")
        variables.update(parts)
        check_limit(token, "the problem is", len(variables), limits.VARIABLES, "{} variables")
    return tuple(sorted(variables, key=lambda name: (re.sub("[0-9]+", lambda n: n[0].zfill(50), name.lower()), name)))


def _has_variable_exponent(tokens: Tokens, index: int) -> bool:
    """Return whether something like e^x or e^(-x) starts here."""
    kinds = [token.kind for token in tokens[index + 1 : index + 6] if token.kind not in ("-", *OPENING)]
    return kinds[:1] == ["^"] and not {*WORDS, "function"}.isdisjoint(kinds[1:2])


def _is_power_of_call(tokens: Tokens, index: int) -> bool:
    """Return whether something like T_3^2(x) starts here."""
    kinds = [token.kind for token in tokens[index + 1 : index + 6] if token.kind not in ("{", "}")]
    return bool(re.fullmatch("[TU][0-9]+", tokens[index].text)) and kinds[:3] == ["^", "number", "("]


def _looks_like_function(tokens: Tokens, index: int) -> bool:
    """Return whether a word before a bracket is like p(x) or L_3(1-x), and not like x(y) or t(1-s)."""
    word = tokens[index].text
    if word in ("f", "g", "h") or not is_simple(word) or re.fullmatch("[A-W][0-9]+", word):
        return True
    inside = tokens[index + 2 : closing(tokens, index + 1)]
    return word[0].lower() not in _COORDINATES and not has(inside[1:], "+", "-")


def is_simple(word: str) -> bool:
    """Return whether the word is one Latin or Greek letter, perhaps with a number: a variable beyond doubt."""
    return bool(_LETTER.fullmatch(word)) or word.rstrip(string.digits) in GREEK.values()


def _not_a_variable(word: str) -> str:
    """Return why a word is taken for a function or a constant, or "". Listing it in vars= overrules this."""
    if word.lower().startswith(("sqrt", "cbrt")):
        return f"{word} is not read: write a root as sqrt(2), cbrt(2) or 2^(1/3)"
    if _FUNCTIONS.fullmatch(word):
        return f"{word} is not read: write calls as in sin(2x)^2, and {_CHOICES}"
    if _LATEX.fullmatch(word):
        return f"{word} looks like LaTeX that has lost its backslash; put the value in single quotes"
    if word.lower() in _NOT_FINITE:
        return f"{word} is not allowed: numbers must be finite and the domain bounded"
    return f"{word} is not read: the constant is pi" if word.lower() == "pi" else ""


def _factors(token: Token, certain: Collection[str]) -> list[str]:
    """Return the variables that a word of several letters stands for: xy is x and y, time is one, ab is refused."""
    word, letters = token.text, _LETTER.findall(token.text)
    if found := readings(word, certain):
        return found[0]
    if "_" in word:
        parts = _SUBSCRIPTED.findall(word)
        return parts if "".join(parts) == word else [word]
    if all(len(letter) > 1 for letter in letters) or set(word) <= set(_COORDINATES):
        return letters
    initials = "".join(letter[0] for letter in letters).lower()
    is_short = len(letters) == 2 or (len(letters) == 3 and (letters[0] in certain or letters[-1] in certain))
    if is_short or initials in string.ascii_lowercase or set(initials) <= set(_COORDINATES):
        raise token.error(f"{word} is ambiguous: write {'*'.join(letters)} for a product, or list the names in vars=")
    return [word]


def readings(word: str, known: Collection[str]) -> list[list[str]]:
    """Return up to two ways to write the word as known names in a row. Two show that it is ambiguous."""
    ways: list[list[list[str]]] = [[[]]]
    for end in range(1, len(word) + 1):
        starts = (start for start in range(end) if word[start:end] in known)
        ways.append([[*way, word[start:end]] for start in starts for way in ways[start]][:2])
    return ways[-1]


def with_products(tokens: Tokens, known: Collection[str]) -> list[Token]:
    """Return the tokens with each word that is a row of known names taken apart, so that xy^2 is x y^2."""
    result = []
    for index, token in enumerate(tokens):
        found = []
        if token.kind == "word" and token.text not in known and not is_call(tokens, index, known):
            found = readings(token.text, known)
            call = re.fullmatch("(.+?)([TU][0-9]*|sqrt)", token.text) if _before_bracket(tokens, index) else None
            if call and not found:
                found = [[*reading, call[2]] for reading in readings(call[1], known)]
        if len(found) > 1:
            raise token.error(f"{token.text} is ambiguous: write {' or '.join(map('*'.join, found))}")
        result += [replace(token, kind="name", text=name) for name in found[0]] if found else [token]
    return result


def unknown_name(token: Token, known: Sequence[str]) -> InputError:
    """Return the error for a name that has no meaning where it stands."""
    if cause := _not_a_variable(token.text):
        return token.error(cause)
    if not known:
        return token.error(f"a number is needed here, not {token.text}{mistaken([token.text])}")
    is_candidate = token.key in ("P", "p", "approximant", "let")
    remedy = "name it with let= before its use, or set vars=" if is_candidate else "add it to vars="
    return token.error(f"{token.text} is not one of {', '.join(known[: 2 * limits.VARIABLES])}; {remedy}")
