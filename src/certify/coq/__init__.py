"""A certificate of version 1 as one file for the Coq proof assistant: the statement, a checker, and the proof as data.

    document       the certificate's JSON, and readers of its polynomials
    terms, maps    Coq's syntax for the library's data; signed permutations
    statement      the theorem, over Coq's real numbers
    precision      balls around algebraic numbers, small enough to decide their signs
    upper, lower   the two proofs as data

Only `statement` is trusted, and what it writes is there to be read. The checker in library/ is proved sound in Coq.
The other modules translate the proof and add hints. They check nothing: a fault in them makes Coq reject the file.
"""

from importlib.resources import files

from certify.checker.text import rational
from certify.coq import terms
from certify.coq.document import A, Document, read_document
from certify.coq.lower import lower_proof, read_orbits
from certify.coq.precision import Precision
from certify.coq.statement import state
from certify.coq.upper import NO_UPPER_PROOF, UpperWriter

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
    statement, problem, claim = state(document)
    proof = f"""\
Module Certificate.
Import Checker.
Definition the_problem := {problem}.
Definition the_claim := {claim}.
{_evidence(document)}
Lemma accepted : accepts the_problem the_claim the_evidence = true.
Proof. vm_cast_no_check (eq_refl true). Qed.
End Certificate.

(* The checker's conclusion unfolds to the statement. These need not unfold, and would be slow to. *)
Local Opaque sum_f_R0 pow IZR Rabs.

Theorem theorem : statement.
Proof. exact (Checker.sound _ _ _ Certificate.accepted). Qed.
"""
    return statement, proof


def _evidence(document: Document) -> str:
    """Return definitions that end in `the_evidence`: the field, the exact value and both proofs."""
    precision, definitions, claim = Precision(document), terms.Definitions(), document.claim
    value = document.read(claim.get("value", "0"))
    low, high = (rational(claim[end] if "value" in claim else "0") for end in ("lower", "upper"))
    precision.show_nonnegative(value - low)
    precision.show_nonnegative(high - value)
    upper = UpperWriter(document, precision, definitions).proof() if document.json["upper"] else NO_UPPER_PROOF
    orbits = read_orbits(document, precision) if document.json["lower"] else []

    precision.fix_length()
    lower = lower_proof(orbits, document, precision, definitions)
    field = terms.applied("Field", terms.poly(document.modulus, [A]), *precision.balls(precision.generator))
    evidence = terms.applied("Evidence", field, terms.poly(value, [A]), terms.ball(low, high), upper, lower)
    return f"{definitions.text()}Definition the_evidence := {evidence}.\n"
