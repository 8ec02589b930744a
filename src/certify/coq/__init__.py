"""A certificate as one file for the Coq proof assistant: the statement, a checker, and the proof as data.

    terms, formulas    Coq's syntax for the library's data; expressions of the statement, as text and as data
    field, maps        a certificate's polynomials, over its field; signed permutations
    precision          balls around algebraic numbers, small enough to decide their signs
    squares            sums of squares as data
    version1/          a polynomial problem, with a signature of orbits
    version2/          the general problem, with sites and requirements
    nearby             the one proof of version 1 that goes the way of version 2
    file               the whole file

Only the statement is trusted, and it is there to be read. The checkers in library/ are proved sound in Coq. All else
translates the proof and adds hints. It checks nothing: a fault in it makes Coq reject the file.
"""

from certify.checker import limits, text
from certify.coq import version1, version2
from certify.coq.file import Export
from certify.coq.nearby import with_sites
from certify.problem.budget import budget


def export(certificate: bytes) -> Export:
    """Return the parts of the file, or raise InputError for what it cannot hold. The certificate is not checked."""
    json = text.document(certificate)
    with budget(limits.MAX_BYTES):  # The readers need one, and the hints may cost more than the check did.
        if (json["lower"] or {}).get("kind") == "nearby":
            json = with_sites(json)
        return version2.export(json) if "coefficients" in json else version1.export(json)


def theorem_coq(certificate: bytes) -> str:
    """Return the file."""
    return export(certificate).file()
