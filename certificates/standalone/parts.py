"""The parts that a copy of this checker may leave out. Each enters itself here, and is reached only from here."""

from typing import Any

from standalone.rejection import Rejected

PARTS: dict[str, Any] = {}


def included(name: str, wording: str = "") -> Any:
    """Return the part of this name, such as "version 2". If this copy has none, reject the certificate."""
    if PARTS.get(name) is None:
        raise Rejected(f"this copy has no part for {wording or name}; `certify checker` writes the whole")
    return PARTS[name]
