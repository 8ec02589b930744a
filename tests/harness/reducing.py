"""Take the words of a problem through the first links of the chain of reductions, with no solve."""

from certify.problem.requirements import requirements
from certify.provers.relaxation.reductions.lifting import Lifting
from certify.provers.relaxation.reductions.lifting.survey import survey
from certify.provers.relaxation.settings import Settings
from certify.stopwatch import Stopwatch

DIGITS = 10


def lifting_of(problem):
    derived = requirements(problem)
    return Lifting(derived, survey(derived, Settings(DIGITS, None, Stopwatch())), DIGITS)
