"""Which version of the format a certificate needs, for its functions, keys and degrees."""

import re
from collections.abc import Iterator

from certify.problem.functions import FUNCTIONS

_LATER_KEYS = {"subdivision", "only_point", "places", "origins", "error", "data", "cell_degrees"}
_HIGH_EXPONENT = re.compile(r"\^ *0*(?!1000\b)[1-9][0-9]{3}")


def entries_in(value: object, key: str = "") -> Iterator[tuple[str, object]]:
    """Yield a JSON value and all that are inside it, each with the key under which it stands."""
    yield key, value
    if isinstance(value, dict | list):
        for inner, item in value.items() if isinstance(value, dict) else ((key, item) for item in value):
            yield from entries_in(item, inner)


def has_high_degree(certificate: object) -> bool:
    """Say whether a certificate's JSON has a degree or a whole exponent above 1000."""
    entries = list(entries_in(certificate))
    degrees = (value for key, value in entries if key == "degree" and isinstance(value, int))
    return max(degrees, default=0) > 1000 or any(_HIGH_EXPONENT.search(v) for _, v in entries if isinstance(v, str))


def version_admitting(certificate: object) -> int:
    """Return the first version, from 2 on, that admits each key, function, proof and degree in a certificate."""
    entries, later = list(entries_in(certificate)), (each for each in FUNCTIONS.values() if each.since > 2)
    has_later_smoothness = any(key == "smooth" and (isinstance(v, list) or v == -1) for key, v in entries)
    has_later_key = has_later_smoothness or any(key in _LATER_KEYS for key, _ in entries)
    least = 3 if has_later_key or has_high_degree(certificate) else 2
    text = ";".join(value for _, value in entries if isinstance(value, str))
    return max([least, *(f.since for f in later if re.search(rf"\b{f.name} *\(", text))])
