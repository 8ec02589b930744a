"""The options that say how a problem is to be solved, which every entry point checks in the same way."""

from certify.errors import InputError

SOLVERS = ("scs", "clarabel")


def require_options(solver: object, exact: object = None) -> None:
    """Raise InputError unless each option has one of its values, or is None."""
    if exact is not None and not isinstance(exact, bool):
        raise InputError(f"exact must be True, False or None, not {exact!r}")
    if solver is not None and solver not in SOLVERS:
        raise InputError(f"solver must be {' or '.join(map(repr, SOLVERS))}, not {solver!r}")
