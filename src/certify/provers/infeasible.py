"""The refusal of conditions that no p meets. It is made only once the checker has accepted the proof."""

from flint import fmpq

from certify.certificate.version2 import GeneralCertificate
from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.errors import InputError, Rejected
from certify.problem.statement import Problem
from certify.rounding.lower.sites import SiteBound


def refuse_if_infeasible(problem: Problem, found: SiteBound | None) -> None:
    """Raise InputError if the sites prove a lower bound without any weight at the error."""
    if found is None or found.bound is not None:
        return
    try:
        contacts = check(document_bytes(GeneralCertificate(problem, fmpq(1), lower_proof=found.proof).json())).contacts
    except Rejected:
        return
    if all(contact.role != "error" for contact in contacts):
        raise InputError(
            "no approximant meets the conditions: a weighted sum of them at a few points is false for all p"
        )
