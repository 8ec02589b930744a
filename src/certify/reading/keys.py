"""The keys of a problem, in any letter case."""

from collections.abc import Iterable

from certify.errors import InputError
from certify.reading.names import suggestion
from certify.reading.tokens import shown

TARGETS = ("k", "f", "least")
KEYS = (*TARGETS, "domain", "degree", "d", "vars", "interpolate", "digits")
COMMANDS = {"P": "check", "let": "check", "level": "relax"}  # The keys that only one command takes.

# Words that mean a key without looking like it.
_SYNONYMS = {"variables": "vars", "dim": "d", "dimension": "d", "n": "degree", "precision": "digits", "function": "f"}


def canonical_keys(pairs: Iterable[tuple[object, object]], extra: frozenset[str]) -> dict[str, object]:
    """Return the values by key, without those that are None. Only `let` may be repeated, and gathers in a list."""
    spellings = {key.lower(): key for key in (*KEYS, *COMMANDS)}
    values: dict[str, object] = {}
    definitions = []
    for name, value in pairs:
        word = str(name).strip()
        key = spellings.get(word.lower())
        if key is None:
            allowed = (*KEYS, *sorted(extra))
            close = suggestion(_SYNONYMS.get(word.lower(), word), allowed)
            raise InputError(f"unknown key {shown(word)}{close or '; the keys are ' + ', '.join(allowed)}")
        if value is None:
            continue
        if key in COMMANDS and key not in extra:
            raise InputError(f"the key {key} belongs to the command '{COMMANDS[key]}' only")
        if key == "let":
            definitions += list(value) if isinstance(value, list | tuple) else [value]
        elif key in values:
            raise InputError(f"the key {key} is given twice")
        else:
            values[key] = value
    return values | {"let": definitions} if definitions else values
