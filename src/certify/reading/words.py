"""The keys and values of a command line: key=value pairs, and at most one problem file.

A file is in TOML or JSON, as editors and shells save them. Its decimals stay text, so they are read exactly.
"""

import json
import os
import re
import tomllib
from collections.abc import Sequence

from certify.errors import InputError
from certify.reading import limits
from certify.reading.decoding import PATH_WIDTH, decoded, file_bytes
from certify.reading.keys.spelling import CANDIDATES, COMMANDS, KEYS, TARGETS, allowed_keys, canonical_keys
from certify.reading.request import Request, read_keys
from certify.reading.syntax.tokens import DECIMAL_COMMA, shown

SUFFIXES = (".toml", ".json")


def read_words(words: Sequence[str], extra: frozenset[str] = frozenset()) -> Request:
    """Return the request that the words state, or raise InputError. `extra` is as for read_keys."""
    return read_keys(word_keys(words, extra), extra)


def word_keys(words: Sequence[str], extra: frozenset[str] = frozenset()) -> dict[str, object]:
    """Return the values by key that the words and their file give, unread, or raise InputError.

    A word overrides the file's value for its key, and any of k, f, least and data overrides all four, as P and
    approximant do each other. One file serves every command: its candidate, let and level are left aside where they do
    not apply.
    """
    paths, pairs = [], []
    for word in words:
        pair = re.fullmatch(r"\s*([\w-]+)\s*=(.*)", word, re.DOTALL)
        if word.lower().endswith(SUFFIXES) and (not pair or os.path.exists(word)):
            paths.append(word)
        elif pair:
            pairs.append((pair[1], pair[2]))
        else:
            raise InputError(f"{shown(word)} is neither key=value nor a .toml or .json file; {_advice(word)}")
    if len(paths) > 1:
        raise InputError(f"give one problem file, not {len(paths)}")
    keys = canonical_keys(pairs, extra)
    left_aside = {*COMMANDS} - allowed_keys(extra)
    left_aside.update(*(rivals for rivals in (TARGETS, CANDIDATES) if keys.keys() & {*rivals}))
    filed = _read_file(paths[0]) if paths else {}
    return {key: value for key, value in filed.items() if key not in left_aside} | keys


def _advice(word: str) -> str:
    if word.lower() in KEYS or word.startswith("="):
        return "write no space around ="
    if re.match(r"\w+\([\w, ]*\)\s*=", word):
        return 'leave out the arguments, as in f="x^2 + y"'
    if re.fullmatch("[0-9,]+", word):
        return "write a list with no spaces, as in k=2,1,1"
    if word.lower().endswith((".csv", ".tsv", ".dat")):
        return "give a table as data=FILE"
    if os.path.isfile(word):
        return "a problem file's name must end in .toml or .json"
    if word.isalpha() and word not in ("and", "or") and len(word) > 1:
        return "a problem looks like k=2,1,1 domain=simplex"
    return 'put a value that has spaces in quotes, as in f="x^2 + y"'


def _read_file(path: str) -> dict[str, object]:
    """Return the file's values by key, or raise InputError with the file's name and the cause."""
    data = file_bytes(path, limits.CHARACTERS, "a problem file")
    try:
        keys = canonical_keys(_table(decoded(data), path.lower().endswith(".json")).items(), frozenset(COMMANDS))
    except InputError as error:
        raise InputError(f"{shown(path, PATH_WIDTH)}: {error}") from None
    if isinstance(table := keys.get("data"), str):  # A path in a file starts from that file's folder.
        keys["data"] = os.path.join(os.path.dirname(path), table)
    return keys


def _table(text: str, is_json: bool) -> dict[str, object]:
    if not text.strip():
        raise InputError("the file is empty")
    try:
        if is_json:
            table = json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_distinct)
        else:
            table = tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except (json.JSONDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"not valid {'JSON' if is_json else 'TOML'}: {_syntax_fault(str(error), text)}") from None
    except RecursionError:
        raise InputError(f"it is nested past the limit of {limits.NESTING}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a whole number in it is too long for TOML; put it in quotes") from None
    if not isinstance(table, dict):
        raise InputError('a problem file holds one object, such as {"k": [2, 1, 1], "domain": "simplex"}')
    if "claim" in table:
        raise InputError("this is a certificate, not a problem; use 'certify verify' or 'certify show'")
    if [key.lower() for key in table] == ["problem"] and isinstance(inner := next(iter(table.values())), dict):
        return inner
    return table


def _distinct(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {shown(key)} is given twice")
        table[key] = value
    return table


def _syntax_fault(message: str, text: str) -> str:
    """Return the library's message, with the remedy if the line that it names shows a common slip."""
    place = re.search(r"line (\d+),? column", message)
    line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    message = shown(message, PATH_WIDTH)[1:-1]
    remedies = {
        "remove the lines of backticks": line.lstrip().startswith("```"),
        "JSON has no comments, and those of TOML start with #": line.lstrip().startswith(("//", "/*", "#")),
        "remove the comma before the closing brace": re.search(r",\s*\}", text),
        "write k as a list, [2, 1, 1]": re.match(r'(?i)\s*"?k"?\s*[=:]\s*[0-9]+\s*,', line),
        DECIMAL_COMMA: re.search(r"[=:]\s*-?[0-9]+,[0-9]", line),
        "use straight quotes": re.search("[“”‘’„]", line),
        "double each backslash between double quotes": "\\" in line,
        "a key is given twice, and several values of let or subject go in one list": "overwrite" in message,
        'put text in quotes, as in domain = "ball"': "=" in line and not re.search("[\"']", line),
    }
    return next((f"{message}; {remedy}" for remedy, applies in remedies.items() if applies), message)
