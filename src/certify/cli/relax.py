"""Run the paper's numerical procedure alone: both bounds, the rank test and the atoms. This is no proof.

The words are a PROBLEM (see certify --help), and optionally:
  level=4      the level t: sums of squares of degree up to 2t. By default it rises
               until the atoms are found or the programs grow large

f, the domain, a basis and a weight must be polynomials with rational coefficients, and
subject may only hold equations at points. There are no knots, and the norm is uniform.
"""

from argparse import Namespace

from certify.cli import console, flags, status
from certify.errors import InputError

USAGE = "certify relax PROBLEM [level=T] [flags]"
FLAGS = [flags.solver]
EXAMPLES = """examples:
  certify relax k=2,1,1 domain=simplex
  certify relax k=2,2,1 domain=ball level=5 --solver scs --json

exit status: 0 solved, flat or not; 2 bad input; 3 the solver failed or did not converge"""


def run(arguments: Namespace) -> int:
    """Solve the relaxation and print it. No file is written."""
    if not arguments.words:
        raise InputError("no problem is given: try `certify relax k=2,1,1 domain=simplex`")
    from certify.reading import read_words

    request = read_words(arguments.words, extra=frozenset({"level"}))

    from certify.paper import relax_request
    from certify.paper.result import answer

    with console.progress(arguments) as report:
        found = relax_request(request, arguments.solver, report)
    if found.shortfall and (arguments.json or arguments.quiet):
        console.warn(f"fell short: {found.shortfall}")
    if arguments.json:
        console.say_json(found.as_json())
    else:
        console.say(answer(found) if arguments.quiet else str(found))
    return status.FELL_SHORT if found.shortfall else status.PROVED
