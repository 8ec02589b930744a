"""Run the pipeline on the words of a command line."""

from certify.provers.pipeline import outcomes
from certify.reading import read_words


def prove(problem, digits=30, exact=None, solver=None):
    *_, last = outcomes(problem, digits, exact, solver)
    return last


def outcome_of(*words, exact=False, solver=None):
    request = read_words(list(words))
    return prove(request.problem, request.digits, exact, solver)


def theorem_of(*words, exact=False, solver=None):
    """Return the theorem, which must be all that was asked for."""
    outcome = outcome_of(*words, exact=exact, solver=solver)
    assert outcome.shortfall is None
    return outcome.theorem


def monomial(k, domain):
    return f"k={','.join(map(str, k))}", f"domain={domain}"
