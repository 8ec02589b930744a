"""Best approximation in one or several variables, with proofs.

Each public name is loaded when it is first used, so that the checker and the command line start without the rest.
No submodule may take one of these names, or importing it would hide the function.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from certify.errors import InputError, Rejected
from certify.version import __version__

if TYPE_CHECKING:
    from certify.api import Verdict, check, solve, verify
    from certify.certificate.standalone import write_checker
    from certify.paper import relax
    from certify.result import Result
    from certify.rounded import Rounded
    from certify.sweep import table

__all__ = ["InputError", "Rejected", "Result", "Rounded", "Verdict", "__version__"]
__all__ += ["check", "relax", "solve", "table", "verify", "write_checker"]

_HOMES = dict.fromkeys(("Verdict", "check", "solve", "verify"), "api")
_HOMES |= {"Result": "result", "Rounded": "rounded"}
_HOMES |= {"relax": "paper", "table": "sweep", "write_checker": "certificate.standalone"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'certify' has no attribute {name!r}")
    return getattr(import_module(f"certify.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
