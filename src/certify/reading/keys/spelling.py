"""The names of the keys, in any letter case, and which command takes which."""

from collections.abc import Iterable
from typing import Literal, get_args

from certify.errors import InputError
from certify.reading.syntax.names import suggestion
from certify.reading.syntax.tokens import shown

TARGETS = ("k", "f", "least", "data")
CandidateKey = Literal["P", "p", "approximant"]  # Only here does case matter: p may mean either of the others.
CANDIDATES: tuple[CandidateKey, ...] = get_args(CandidateKey)
SPACES = ("degree", "basis", "parity", "knots", "smooth")
KEYS = (*TARGETS, "domain", *SPACES, "weight", "error", "subject", "norm", "d", "vars", "interpolate", "digits")
# The keys that only one command takes.
COMMANDS: dict[str, str] = {**dict.fromkeys((*CANDIDATES, "let"), "check"), "level": "relax"}
_REPEATABLE = ("let", "subject")

# Words that mean a key without looking like it.
_SYNONYMS = {"variables": "vars", "dim": "d", "dimension": "d", "n": "degree", "precision": "digits", "function": "f"}
_SYNONYMS |= dict.fromkeys(("constraint", "constraints", "condition", "conditions", "st"), "subject") | {"w": "weight"}
_SYNONYMS |= dict.fromkeys(("table", "csv", "file", "points"), "data") | {"objective": "error", "minimise": "error"}


def allowed_keys(extra: frozenset[str]) -> frozenset[str]:
    """Return the keys of a command that takes these extra ones. With P it takes every form of a candidate."""
    return extra.union(KEYS, CANDIDATES if "P" in extra else ())


def canonical_keys(pairs: Iterable[tuple[object, object]], extra: frozenset[str]) -> dict[str, object]:
    """Return the values by key, without those that are None. `let` and `subject` may be repeated, and give lists."""
    spellings, allowed = {key.lower(): key for key in (*KEYS, *COMMANDS)}, allowed_keys(extra)
    values: dict[str, object] = {}
    gathered: dict[str, list[object]] = {}
    for name, value in pairs:
        word = str(name).strip()
        key = word if word == "P" else spellings.get(word.lower())
        if key is None:
            choices = (*KEYS, *sorted(allowed - {*KEYS, "p"}))
            close = suggestion(_SYNONYMS.get(word.lower(), word), choices)
            raise InputError(f"unknown key {shown(word)}{close or '; the keys are ' + ', '.join(choices)}")
        if value is None:
            continue
        if key not in allowed:
            raise InputError(f"the key {key} belongs to the command '{COMMANDS[key]}' only")
        if key in _REPEATABLE:
            gathered.setdefault(key, []).extend(value if isinstance(value, list | tuple) else [value])
        elif key in values:
            raise InputError(f"the key {key} is given twice")
        else:
            values[key] = value
    return values | {key: found for key, found in gathered.items() if found}
