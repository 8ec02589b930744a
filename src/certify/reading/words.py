"""The words of a command line: key=value pairs, and at most one problem file."""

import os
import re
from collections.abc import Sequence

from certify.errors import InputError
from certify.reading.files import SUFFIXES, read_file
from certify.reading.keys.spelling import CANDIDATES, COMMANDS, KEYS, TARGETS, allowed_keys, canonical_keys
from certify.reading.request import Request, read_keys
from certify.reading.syntax.tokens import shown


def read_words(words: Sequence[str], extra: frozenset[str] = frozenset()) -> Request:
    """Return the request that the words state, or raise InputError. `extra` is as for read_keys."""
    return read_keys(word_keys(words, extra), extra)


def word_keys(words: Sequence[str], extra: frozenset[str] = frozenset()) -> dict[str, object]:
    """Return the values by key that the words and their file give, unread, or raise InputError.

    A word overrides the file's value for its key, and any of k, f and least overrides all three, as P and approximant
    do each other. One file serves every command: its candidate, let and level are left aside where they do not apply.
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
    filed = read_file(paths[0]) if paths else {}
    return {key: value for key, value in filed.items() if key not in left_aside} | keys


def _advice(word: str) -> str:
    if word.lower() in KEYS or word.startswith("="):
        return "write no space around ="
    if re.match(r"\w+\([\w, ]*\)\s*=", word):
        return 'leave out the arguments, as in f="x^2 + y"'
    if re.fullmatch("[0-9,]+", word):
        return "write a list with no spaces, as in k=2,1,1"
    if os.path.isfile(word):
        return "a problem file's name must end in .toml or .json"
    if word.isalpha() and word not in ("and", "or") and len(word) > 1:
        return "a problem looks like k=2,1,1 domain=simplex"
    return 'put a value that has spaces in quotes, as in f="x^2 + y"'
