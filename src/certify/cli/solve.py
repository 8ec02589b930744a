"""Prove the least error E of approximating a function, and write the certificate.

commands:
  certify PROBLEM               solve, prove, and write the certificate
  certify verify PATH...        prove certificates again, from their files alone
  certify show FILE             verify a certificate, then print, typeset or draw it
  certify check PROBLEM approximant=...   decide whether your own approximant is optimal
  certify table PROBLEM degree=2..40      many degrees, or many monomials, at once
  certify relax PROBLEM         the numerical relaxation alone, which is no proof
  certify checker               write out the standalone checker

A PROBLEM is key=value words, or a .toml or .json file with the same keys.
the function, one of:
  f="exp(x)*abs(y)"      an expression, or one for each set: "1 on [1/2,1]; 0 on [-1,0]"
  k=2,1,1                the monomial x1^2*x2*x3
  least=4 d=3            degree 4, with top coefficients that sum to one
  data=table.csv         rows of a point and a value, which replace the set too
the set:
  domain=simplex         or cross-polytope, ball, hypercube, sphere, "[0,1]x[-1,2]",
                         "x>=0, 1/4<=x^2+y^2<=1", "[-1,-1/2] or [1/2,1]",
                         "polygon((0,0), (2,0), (1,1))"
  vars=x,y,z             the variables, in order
the approximants p:
  degree=3               or "x:3, y:2" (default for a polynomial f: one below its own)
  parity=odd             or even
  basis="x, cos(x)"      their span, in place of a degree
  knots="-1/2, 0"        splines, with smooth=1 continuous derivatives, or -1 for jumps
  interpolate="(0,0)"    points at which p must equal f
  subject="p(0)=1, p'>=0"   linear conditions, or above, below, positive, increasing, convex, ...
the error:
  weight="1-x^2"         or relative
  error="f-p; f'-p'"     what is made least, in place of f - p. It need not name f
  norm=2                 or 1, 4, 6, ... (default: inf, the uniform norm)
  digits=30              the relative width of the enclosure. In two or more variables the
                         default is 10 for an elementary function, and 4 for norm=1
"""

import time
from argparse import Namespace

from certify.cli import console, flags, status
from certify.errors import InputError
from certify.options import read_options

USAGE = "certify [COMMAND] WORD... [flags]"
FLAGS = [flags.out, flags.exact, flags.solver, flags.timeout, flags.latex, flags.plot, flags.machine]
EXAMPLES = """examples:
  certify k=2,1,1 domain=simplex
  certify f="exp(x)" domain="[-1,1]" degree=8 weight=relative --plot error.png
  certify f="abs(x)" domain="[-1,1]" degree=10 subject=convex --latex
  certify f="log(x)" domain="[1,2]" degree=7 weight=relative --round float --code c
  certify k=3,2,1 domain=ball --exact --timeout 60 --json
  certify f="x^4 - 0.4*x^3" degree=2 domain="[-1,1]" --out zolotarev.json
  certify verify zolotarev.json

exit status: 0 proved, 1 rejected or not optimal, 2 bad input, 3 fell short or timed out,
             130 interrupted; after 3 and 130, what was proved is still saved and printed"""

# After a timeout, rounding still gets so many seconds.
LEAST_SECONDS = 5.0


def run(arguments: Namespace) -> int:
    """Solve the problem, write its certificate and print the result, even if the work is cut short."""
    if not arguments.words:
        raise InputError("no problem is given: try `certify k=2,1,1 domain=simplex`, or `certify --help`")
    from certify.reading import read_words

    options = read_options(arguments.exact, arguments.solver, arguments.timeout)
    request = read_words(arguments.words)

    from certify.api import cut_short, results
    from certify.cli import machine, output

    output.require_destination(arguments, request.problem)
    machine.require_possible(arguments, request.problem)
    start = time.monotonic()
    with output.keeping_a_contradiction(arguments.out), console.progress(arguments) as report:
        shown = output.BoundsShown(report)
        result, interrupted = output.last_before_interrupt(map(shown.noting, results(request, options, shown.report)))
    if interrupted:
        result = cut_short(result, output.INTERRUPTED)
    file, added = output.deliver(result, arguments)
    if result.shortfall and (arguments.json or arguments.quiet or arguments.latex or arguments.code):
        console.warn(f"fell short: {result.shortfall}")
    if "latex" in added and file and not (arguments.json or arguments.quiet):
        console.warn(f"the certificate is {file}")
    left = options.timeout and max(options.timeout - (time.monotonic() - start), LEAST_SECONDS)
    result, more = (result, machine.Delivery()) if interrupted else machine.delivered(result, file, arguments, left)
    fields = ({"error": output.INTERRUPTED} if interrupted else {}) | more.fields | added
    output.print_result(result, file, arguments, fields, more.text)
    if interrupted:
        return status.INTERRUPTED
    return status.BAD_INPUT if "error" in added else more.status or status.FELL_SHORT * (result.status == "short")
