"""Prove the error E of best uniform approximation to a polynomial, and write the certificate.

commands:
  certify PROBLEM               solve, prove, and write the certificate
  certify verify PATH...        prove certificates again, from their files alone
  certify show FILE             verify a certificate, then print, typeset or draw it
  certify check PROBLEM P=...   decide whether your own polynomial is optimal
  certify relax PROBLEM         the numerical relaxation alone, which is no proof
  certify table domain=... d=3 n=3..6   every monomial of those degrees

A PROBLEM is key=value words, or a .toml or .json file with the same keys:
  k=2,1,1                the monomial x1^2*x2*x3, or
  f="x^3*y - x/2"        any polynomial with rational coefficients, or
  least=4 d=3            degree 4, with top coefficients that sum to one
  domain=simplex         or cross-polytope, ball, hypercube, sphere, "[0,1]x[-1,2]",
                         "x>=0, 1/4<=x^2+y^2<=1", "[-1,-1/2] or [1/2,1]"
  degree=3               of the approximant (default: one below that of f)
  vars=x,y,z             the variables, in order
  interpolate="(0,0)"    points at which the approximant must equal f
  digits=30              the relative width of the enclosure
"""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from certify.cli import console, flags, status
from certify.errors import InputError

if TYPE_CHECKING:
    from certify.result import Result

EXAMPLES = """examples:
  certify k=2,1,1 domain=simplex
  certify k=3,2,1 domain=ball digits=100 --no-exact --json
  certify f="x^4 - 0.4*x^3" degree=2 domain="[-1,1]" --out zolotarev.json
  certify verify zolotarev.json

exit status: 0 proved, 1 rejected or not optimal, 2 bad input, 3 fell short"""


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command, which is also the program's front page."""
    parser.usage = "certify [COMMAND] WORD... [flags]"
    parser.description, parser.epilog = __doc__, EXAMPLES
    flags.add_out(parser)
    flags.add_exact(parser)
    flags.add_solver(parser)


def run(arguments: Namespace) -> int:
    """Solve the problem, write its certificate and print the result."""
    if not arguments.words:
        raise InputError("no problem is given: try `certify k=2,1,1 domain=simplex`, or `certify --help`")
    from certify.reading import read_words

    request = read_words(arguments.words)

    from certify.api import solve_request
    from certify.cli.destination import deliver, require_destination

    require_destination(arguments)
    with console.progress(arguments) as report:
        result = solve_request(request, arguments.exact, arguments.solver, report)
    file, failure = deliver(result, arguments)
    log_times(result, arguments)
    if failure:
        console.warn(failure)
    if result.shortfall and (arguments.json or arguments.quiet):
        console.warn(f"fell short: {result.shortfall}")
    print_result(result, file, arguments, {"error": failure} if failure else {})
    return status.BAD_INPUT if failure else status.FELL_SHORT if result.status == "short" else status.PROVED


def log_times(result: "Result", arguments: Namespace) -> None:
    """Under --verbose, report the time that each stage took."""
    if arguments.verbose and result.seconds:
        console.warn("time: " + ", ".join(f"{stage} {seconds:.2f} s" for stage, seconds in result.seconds.items()))


def print_result(result: "Result", file: str | None, arguments: Namespace, added: dict[str, str]) -> None:
    """Print the result as the flags ask. The added fields join its JSON object."""
    from certify.present.text import answer, result_text

    if arguments.json:
        console.say_json(result.as_json(file) | added)
    else:
        console.say(answer(result) if arguments.quiet else result_text(result, file and console.plain(file)))
