"""The one wording for what does not export."""

from certify.errors import InputError

ENCLOSURE_INSTEAD = "Prove it again with --no-exact"


def refusal(what: str, remedy: str = "") -> InputError:
    """Return the error that names what Coq cannot check."""
    return InputError(f"{what} cannot be exported to Coq{f'. {remedy}' if remedy else ''}")
