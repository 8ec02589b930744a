"""The one wording for what does not export."""

from certify.errors import InputError


def refusal(what: str, remedy: str = "") -> InputError:
    """Return the error that names what Coq cannot check."""
    return InputError(f"{what} cannot be exported to Coq{f'. {remedy}' if remedy else ''}")


def unknown_function(name: str) -> InputError:
    typed = name.split()[0].replace("rgamma", "gamma")  # A call's name has its order, and gamma is short for rgamma.
    return refusal(f"the function {typed}", "The library Interval does not have it")
