"""Decide whether your own approximant is optimal.

The words are a PROBLEM (see certify --help), and one of:
  approximant="3/4*x"        the approximant p itself
  P="x^3 - 3/4*x"            its error f - p
and, if you like:
  let="a = root(a^3 - 2, 1.26)"   a name for a number; root takes the nearest real root; may be repeated

Both verdicts are proved. "Optimal" needs E exactly, so rounded coefficients are seldom optimal.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from certify.cli import console, flags, output, status
from certify.options import read_options

if TYPE_CHECKING:
    from certify.api import Verdict
    from certify.problem.statement import Problem

EXAMPLES = """examples:
  certify check f=x^3 domain="[-1,1]" P="x^3 - 3/4*x"
  certify check f="abs(x)" domain="[-1,1]" degree=2 approximant="x^2 + 1/8"
  certify check f=x^2 domain="[0,1]" interpolate="(0)" let="c = 2*sqrt(2) - 2" P="x^2 - c*x"

exit status: 0 optimal, 1 not optimal, 2 bad input, 3 undecided"""

STATUSES = {"optimal": status.PROVED, "not optimal": status.REFUTED, "undecided": status.FELL_SHORT}


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command."""
    parser.usage = "certify check PROBLEM approximant=EXPR | P=EXPR [let=...] [flags]"
    flags.add_out(parser)
    flags.add_solver(parser)
    flags.add_timeout(parser)
    flags.add_latex_and_plot(parser)


def run(arguments: Namespace) -> int:
    """Judge the approximant, write the certificate behind the verdict, and print both."""
    from certify.api import CANDIDATE_KEYS, verdicts
    from certify.cli.destination import require_destination, write_certificate
    from certify.reading import read_words

    options = read_options(solver=arguments.solver, timeout=arguments.timeout)
    request = read_words(arguments.words, extra=CANDIDATE_KEYS)
    require_destination(arguments, request.problem)
    with console.progress(arguments) as report:
        verdict, interrupted = output.last_before_interrupt(verdicts(request, options, report))
    verdict = verdict if verdict.reason else replace(verdict, reason=output.INTERRUPTED)
    result = verdict.result
    file, failure = write_certificate(result, arguments, candidate=bool(verdict))
    output.log_times(result, arguments)
    added = output.typeset_and_drawn(result if verdict else None, arguments, failure)
    if not verdict and (arguments.latex or arguments.plot is not None):
        console.warn("nothing is typeset or drawn, as there is no theorem about this approximant")
    _print(verdict, request.problem, file, arguments, ({"error": output.INTERRUPTED} if interrupted else {}) | added)
    return status.INTERRUPTED if interrupted else status.BAD_INPUT if "error" in added else STATUSES[verdict.verdict]


def _print(
    verdict: "Verdict", problem: "Problem", file: str | None, arguments: Namespace, added: dict[str, str]
) -> None:
    from certify.present.formulas.description import statement
    from certify.present.text.screen import result_text
    from certify.present.text.terminal import wrapped

    result = verdict.result
    if arguments.json:
        proved = result.as_json(file) if result else {"certificate": None}
        console.say_json({"verdict": verdict.verdict, "reason": verdict.reason, **proved, **added})
    elif result and "latex" in added:
        output.print_result(result, file, arguments, added)
    elif arguments.quiet:
        console.say(verdict.verdict)
    else:
        console.say("\n".join(wrapped(str(verdict), "", "  ")) + "\n")
        if result and verdict:
            output.print_result(result, file, arguments, added)
        elif result:
            console.say(result_text(result, file and console.plain(file), brief=True))
        else:
            console.say(f"The problem: {statement(problem)}")
