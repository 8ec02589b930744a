"""A set and the claim in words. Each piece of text in a theorem has been read, in full, as the data of the checks."""

from collections.abc import Iterator
from typing import Any


def word_set(pieces: list[Any]) -> Iterator[str]:
    for n, piece in enumerate(pieces):
        conditions = [f"{g} >= 0" for g in piece["inequalities"]] + [f"{h} = 0" for h in piece["equations"]]
        yield f"  {'or ' if n else ''}with {' and '.join(conditions) or 'no condition'}"


def word_claim(top: dict[str, Any]) -> Iterator[str]:
    claim = top["claim"]
    yield "Then " + " <= ".join(filter(None, [claim["lower"], "E", claim["upper"]]))
    if "value" in claim:
        yield f"Exactly, E = {claim['value']}"
        if field := top.get("field"):
            yield f"  where _a is the root of {field['polynomial']} in [{', '.join(field['interval'])}]"
        yield f"The minimal polynomial of E has the coefficients {claim['minimal_polynomial']}, leading one first"
