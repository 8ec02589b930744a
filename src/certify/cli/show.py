"""Verify a certificate, then print, typeset or draw what it proves."""

from argparse import Namespace

from certify.cli import console, flags
from certify.errors import InputError

USAGE = "certify show FILE [--latex | --coq | --code LANGUAGE] [--plot FILE] [flags]"
FLAGS = [flags.latex, flags.plot, flags.flag("--coq", "print the theorem and its proof, for Coq to check")]
FLAGS += [flags.machine]
EXAMPLES = """examples:
  certify show simplex-2-1-1.json
  certify show simplex-2-1-1.json --latex > theorem.tex
  pdflatex -jobname page '\\documentclass{amsart}\\begin{document}\\input{theorem}\\end{document}'
  certify show simplex-2-1-1.json --plot signature.pdf
  certify show simplex-2-1-1.json --coq > theorem.v && coqc theorem.v

exit status: 0 valid, 1 rejected, 2 bad input, 3 p was not rounded"""


def run(arguments: Namespace) -> int:
    from certify.api import verify
    from certify.certificate.storage import require_writable
    from certify.cli import machine
    from certify.cli.output import print_result
    from certify.present.plot import picture_format
    from certify.present.text.screen import checkers_line

    if len(arguments.words) != 1:
        raise InputError(f"show takes one certificate, not {len(arguments.words)}")
    if arguments.latex and arguments.coq and not arguments.json:
        raise InputError("--latex and --coq each print a file: give one of them, or add --json")
    file, added = arguments.words[0], {}
    if arguments.plot is not None:
        picture_format(arguments.plot)
        require_writable(arguments.plot)
    with console.progress(arguments) as report:
        report(f"verifying {file}")
        result = verify(file)
        machine.require_possible(arguments, result.problem)
        if arguments.coq:
            added["coq"] = result.coq()
        if arguments.plot is not None:
            report(f"drawing {arguments.plot}")
            result.plot(arguments.plot)
            added["plot"] = arguments.plot
    if arguments.latex:
        added["latex"] = result.latex()
    result, more = machine.delivered(result, file, arguments)
    screen = more.text if arguments.quiet else f"{checkers_line(result)}\n{more.text}".rstrip()
    print_result(result, file, arguments, added | more.fields, screen)
    return more.status
