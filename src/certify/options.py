"""The options that say how a problem is to be solved, which every entry point checks in the same way."""

from dataclasses import dataclass
from numbers import Real

from certify.errors import InputError

SOLVERS = ("scs", "clarabel")


@dataclass(frozen=True)
class Options:
    """The effort for an exact form, the solver of the first program, and the seconds allowed. None is the default."""

    exact: bool | None = None
    solver: str | None = None
    timeout: float | None = None


def read_options(exact: object = None, solver: object = None, timeout: object = None) -> Options:
    """Return the options, or raise InputError. A solver's name may be in any letter case."""
    if exact is not None and not isinstance(exact, bool):
        raise InputError(f"exact must be True, False or None, not {exact!r}")
    if solver is not None and not (isinstance(solver, str) and solver.lower() in SOLVERS):
        raise InputError(f"solver must be {' or '.join(map(repr, SOLVERS))}, not {solver!r}")
    if timeout is not None and (isinstance(timeout, bool) or not isinstance(timeout, Real) or not float(timeout) > 0):
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    return Options(exact, solver and solver.lower(), None if timeout is None else float(timeout))
