"""Decide whether your own approximant is optimal, and prove its error.

The words are a PROBLEM (see certify --help), and one of:
  approximant="3/4*x"        the approximant p itself
  P="x^3 - 3/4*x"            its error f - p
and, if you like:
  let="a = root(a^3 - 2, 1.26)"   a name for a number; root takes the nearest real root; may be repeated

Both verdicts are proved. "Optimal" needs E exactly, so rounded coefficients are seldom optimal.
"""

from argparse import Namespace
from dataclasses import replace

from certify.cli import console, flags, status
from certify.options import read_options

USAGE = "certify check PROBLEM approximant=EXPR | P=EXPR [let=...] [flags]"
FLAGS = [flags.out, flags.solver, flags.timeout, flags.latex, flags.plot]
EXAMPLES = """examples:
  certify check f=x^3 domain="[-1,1]" P="x^3 - 3/4*x"
  certify check f="abs(x)" domain="[-1,1]" degree=2 approximant="x^2 + 1/8"
  certify check f=x^2 domain="[0,1]" interpolate="(0)" let="c = 2*sqrt(2) - 2" P="x^2 - c*x"

exit status: 0 optimal, 1 not optimal, 2 bad input, 3 undecided"""

STATUSES = {"optimal": status.PROVED, "not optimal": status.REFUTED, "undecided": status.FELL_SHORT}


def run(arguments: Namespace) -> int:
    """Judge the approximant, write the certificate behind the verdict, and print both."""
    from certify.api import CANDIDATE_KEYS, verdicts
    from certify.cli import output
    from certify.present.formulas.description import statement
    from certify.present.text.screen import error_text, result_text
    from certify.present.text.terminal import wrapped
    from certify.present.values.decimals import exact_text
    from certify.reading import read_words

    options = read_options(solver=arguments.solver, timeout=arguments.timeout)
    request = read_words(arguments.words, extra=CANDIDATE_KEYS)
    output.require_destination(arguments, request.problem)
    with console.progress(arguments) as report:
        verdict, interrupted = output.last_before_interrupt(verdicts(request, options, report))
    verdict = verdict if verdict.reason else replace(verdict, reason=output.INTERRUPTED)
    result, error = verdict.result, verdict.candidate_error
    file, added = output.deliver(result, arguments, optimal=bool(verdict)) if result else (None, {})
    if not verdict and (arguments.latex or arguments.plot is not None):
        console.warn("nothing is typeset or drawn, as there is no theorem about this approximant")
    added = ({"error": output.INTERRUPTED} if interrupted else {}) | added

    if arguments.json:
        proved = result.as_json(file) if result else {"certificate": None}
        bounds = error and {"lower": exact_text(error.lower), "upper": exact_text(error.upper)}
        judged = {"verdict": verdict.verdict, "reason": verdict.reason, "candidate_error": bounds}
        console.say_json(judged | proved | added)
    elif result and "latex" in added:
        output.print_result(result, file, arguments, added)
    elif arguments.quiet:
        console.say(verdict.verdict)
    else:
        of_error = wrapped(f"{error_text(*error)}   proved") if error and not verdict else []
        console.say("\n".join([*wrapped(str(verdict), "", "  "), *of_error]) + "\n")
        if result and verdict:
            output.print_result(result, file, arguments, added)
        elif result:
            console.say(result_text(result, file and console.plain(file), brief=True))
        else:
            from certify.provers.pipeline import completed

            console.say(f"The problem: {statement(completed(request.problem))}")
    return status.INTERRUPTED if interrupted else status.BAD_INPUT if "error" in added else STATUSES[verdict.verdict]
