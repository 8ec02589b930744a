"""Write out the standalone checker, to go with a paper's certificates.

It is one file that needs only Python's standard library, and shares no code with this package.
Given certificates, or folders of them, it has just the parts that they need, and refuses any other kind by name.
"""

import os
from argparse import ArgumentParser, Namespace

from certify.cli import console, status
from certify.errors import InputError

EXAMPLES = """examples:
  certify checker supplement --out supplement
  python -I -S supplement/verify.py supplement

exit status: 0 written, 1 a certificate is rejected, 2 bad input or a failed write"""


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command."""
    parser.usage = "certify checker [FILE...] [--out PATH]"
    parser.description, parser.epilog = __doc__, EXAMPLES
    parser.add_argument("--out", metavar="PATH", default=".", help="its file, or a folder for verify.py (default: .)")


def run(arguments: Namespace) -> int:
    """Write the file, and print its path."""
    from certify.certificate.standalone import write_checker

    if any("=" in word and not os.path.lexists(word) for word in arguments.words):
        raise InputError("checker takes certificates, not a problem; to judge an approximant, use `certify check`")
    path = write_checker(arguments.out, certificates=arguments.words or None)
    if arguments.json:
        console.say_json({"checker": str(path)})
    elif not arguments.quiet:
        which = "certificates of these kinds" if arguments.words else "certificates"
        console.say(f"The standalone checker is {console.plain(path)}. Run it on {which} with Python 3.11 or later.")
    return status.PROVED
