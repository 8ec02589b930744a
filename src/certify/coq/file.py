"""The parts of the exported file, and the two checkers in library/ that it may hold."""

from dataclasses import dataclass
from importlib.resources import files

_COMMON = ("Logic", "Horner", "Polynomials", "Balls", "Roots", "Squares")

_DIVIDER = """\
(* ------------------------------------------------------------------------------------------------------------------
   Nothing below needs reading. It ends by proving [statement], and by printing the axioms that the proof rests on.
   ------------------------------------------------------------------------------------------------------------------ *)
"""


@dataclass(frozen=True)
class Library:
    """A checker and its proof of soundness. `imports` serve the statement, and `requirements` the checker alone."""

    folder: str
    sources: tuple[str, ...]
    needs: str
    imports: str
    requirements: str
    arguments: str  # of `accepts`
    theorem: str  # proves the statement from `accepted`
    opaque: str  # what the statement and the checker's conclusion need not unfold, and would be slow to

    def text(self) -> str:
        """Return the module `Checker`, which is the same for every certificate."""
        paths = [*(("common", name) for name in _COMMON), *((self.folder, name) for name in self.sources)]
        root = files("certify.coq") / "library"
        sources = [(root / folder / f"{name}.v").read_text("utf-8") for folder, name in paths]
        return "\n".join(
            (self.requirements, "Module Checker.\nLocal Open Scope R_scope.\n", *sources, "End Checker.\n")
        )


_REALS = "From Coq Require Import List Reals.\nImport ListNotations.\nOpen Scope R_scope.\n"
_BIGNUMS = "From Coq Require Import Bool Lia Lra ZArith.\nFrom Bignums Require Import BigZ.\n"

POLYNOMIAL = Library(
    folder="version1",
    sources=("Families", "Problem", "Upper", "Lower", "Claim"),
    needs="the library Bignums",
    imports=_REALS,
    requirements=_BIGNUMS,
    arguments="the_problem the_claim the_evidence",
    theorem="Checker.sound _ _ _ Certificate.accepted",
    opaque="sum_f_R0 pow IZR Rabs",
)
GENERAL = Library(
    folder="version2",
    sources=(
        *("Terms", "Calculus", "Intervals", "Ranges", "Algebra", "Signs", "Models", "Bisection", "Line", "Charts"),
        *("Subdivision", "Derivations", "Formulas", "Problem", "Elimination", "Lower", "Constants", "Claim"),
    ),
    needs="the library Interval",
    imports=f'Set Warnings "-ambiguous-paths".\nFrom Coquelicot Require Import Coquelicot.\n{_REALS}',
    requirements="From Interval Require Basic Float_full Interval Specific_bigint Specific_ops Taylor_model Xreal.\n"
    f"From Coq Require Import FunctionalExtensionality.\n{_BIGNUMS}",
    arguments="the_roots the_problem the_claim the_evidence",
    theorem="Checker.sound Certificate.the_roots _ _ _ eq_refl Certificate.accepted",
    opaque="pow IZR Rabs Rmax Rmin sqrt exp ln sin cos atan PI sign Derive ex_derive Lim Lub_Rbar",
)


@dataclass(frozen=True)
class Export:
    """Definitions that end in `statement`, and those of the arguments that the library's checker takes."""

    library: Library
    statement: str
    data: str

    def proof(self) -> str:
        """Return the text that proves `statement` as `theorem`, given the library."""
        return f"""\
Module Certificate.
Import Checker.
{self.data}
Lemma accepted : accepts {self.library.arguments} = true.
Proof. vm_cast_no_check (eq_refl true). Qed.
End Certificate.

(* The checker's conclusion unfolds to the statement. These need not unfold, and would be slow to. *)
Local Opaque {self.library.opaque}.

Theorem theorem : statement.
Proof. exact ({self.library.theorem}). Qed.
"""

    def file(self) -> str:
        """Return all as one file, which needs nothing but Coq and its libraries."""
        heading = (
            "(* A theorem on best uniform approximation, written by chebyshev-certify.\n"
            f"   To check it, run coqc on this file. It needs Coq 8.16 or later, and {self.library.needs}. *)\n"
        )
        parts = heading, self.library.imports, self.statement, _DIVIDER, self.library.text(), self.proof()
        return "\n".join((*parts, "Print Assumptions theorem.\n"))
