"""A certificate of version 1 as one file for the Coq proof assistant: the statement, a checker, and the proof as data.

    document       the certificate's JSON, and readers of its polynomials
    terms, maps    Coq's syntax for the library's data; signed permutations
    statement      the theorem, over Coq's real numbers
    precision      balls around algebraic numbers, small enough to decide their signs
    upper, lower   the two proofs as data, which `evidence` joins

Only `statement` is trusted, and what it writes is there to be read. The checker in library/ is proved sound in Coq.
The other modules translate the proof and add hints. They check nothing: a fault in them makes Coq reject the file.
"""

from importlib.resources import files

from certify.coq.document import Document, read_document
from certify.coq.evidence import evidence_text
from certify.coq.statement import state

__all__ = ["theorem_coq"]

LIBRARY = ("Horner", "Polynomials", "Balls", "Roots", "Problem", "Upper", "Lower", "Claim")

IMPORTS = """\
From Coq Require Import List Reals.
Import ListNotations.
Open Scope R_scope.
"""

_HEADING = """\
(* A theorem on best uniform approximation, written by chebyshev-certify.
   To check it, run coqc on this file. It needs Coq 8.16 and the library Bignums. *)
"""

_DIVIDER = """\
(* ------------------------------------------------------------------------------------------------------------------
   Nothing below needs reading. It ends by proving [statement], and by printing the axioms that the proof rests on.
   ------------------------------------------------------------------------------------------------------------------ *)
"""


def theorem_coq(certificate: bytes) -> str:
    """Return the file, or raise InputError for a kind of proof that it cannot hold. The certificate is not checked."""
    statement, proof = statement_and_proof(read_document(certificate))
    return "\n".join((_HEADING, IMPORTS, statement, _DIVIDER, library_text(), proof, "Print Assumptions theorem.\n"))


def library_text() -> str:
    """Return the module `Checker`, which is the same for every certificate."""
    sources = [files(__name__).joinpath("library", f"{name}.v").read_text("utf-8") for name in LIBRARY]
    requirements = "From Coq Require Import Bool Lia Lra ZArith.\nFrom Bignums Require Import BigZ.\n"
    return "\n".join((requirements, "Module Checker.\nLocal Open Scope R_scope.\n", *sources, "End Checker.\n"))


def statement_and_proof(document: Document) -> tuple[str, str]:
    """Return the text that defines `statement`, and the text that proves it as `theorem`, given the library."""
    statement = state(document)
    proof = f"""\
Module Certificate.
Import Checker.
Definition the_problem := {statement.problem}.
Definition the_claim := {statement.claim}.
{evidence_text(document)}
Lemma accepted : accepts the_problem the_claim the_evidence = true.
Proof. vm_cast_no_check (eq_refl true). Qed.
End Certificate.

(* The checker's conclusion unfolds to the statement. These need not unfold, and would be slow to. *)
Local Opaque sum_f_R0 pow IZR Rabs.

Theorem theorem : statement.
Proof. exact (Checker.sound _ _ _ Certificate.accepted). Qed.
"""
    return statement.text, proof
