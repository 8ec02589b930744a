"""Decide whether your own Chebyshev polynomial P = f - p is optimal.

The words are a PROBLEM (see certify --help), and:
  P="x^2 - 1/2"              the candidate; its coefficients may use sqrt and the names below
  let="a = root(a^3 - 2, 1.26)"   a name for a number; root takes the nearest real root; may be repeated
"""

from argparse import ArgumentParser, Namespace

from certify.cli import console, flags, status
from certify.cli.solve import log_times

EXAMPLES = """examples:
  certify check f=x^3 domain="[-1,1]" P="x^3 - 3/4*x"
  certify check f=x^2 domain="[0,1]" interpolate="(0)" let="c = 2*sqrt(2) - 2" P="x^2 - c*x"

exit status: 0 optimal, 1 not optimal, 2 bad input, 3 undecided"""

STATUSES = {"optimal": status.PROVED, "not optimal": status.REFUTED, "undecided": status.FELL_SHORT}


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command."""
    parser.usage = "certify check PROBLEM P=EXPR [let=...] [flags]"
    parser.description, parser.epilog = __doc__, EXAMPLES
    flags.add_out(parser)
    flags.add_solver(parser)


def run(arguments: Namespace) -> int:
    """Judge the candidate, write the certificate behind the verdict, and print both."""
    from certify.api import CANDIDATE_KEYS, check_request
    from certify.cli.destination import deliver, require_destination
    from certify.present.statement import statement
    from certify.present.text import result_text, wrapped
    from certify.reading import read_words

    request = read_words(arguments.words, extra=CANDIDATE_KEYS)
    require_destination(arguments)
    with console.progress(arguments) as report:
        verdict = check_request(request, arguments.solver, report)
    result = verdict.result
    file, failure = deliver(result, arguments, candidate=bool(verdict))
    if result:
        log_times(result, arguments)
    if failure:
        console.warn(failure)
    if arguments.json:
        proved = result.as_json(file) if result else {"certificate": None}
        added = {"error": failure} if failure else {}
        console.say_json({"verdict": verdict.verdict, "reason": verdict.reason, **proved, **added})
    elif arguments.quiet:
        console.say(verdict.verdict)
    else:
        console.say("\n".join(wrapped(f"P is {verdict.verdict}: {verdict.reason}", "", "  ")) + "\n")
        shown = file and console.plain(file)
        console.say(
            result_text(result, shown, brief=not verdict) if result else f"The problem: {statement(request.problem)}"
        )
    return status.BAD_INPUT if failure else STATUSES[verdict.verdict]
