"""Write out the standalone checker, to go with a paper's certificates.

It is one file that needs only Python's standard library, and shares no code with this package.
Given certificates, or folders of them, it has just the parts that they need, and refuses any other kind by name.
"""

import os
from argparse import Namespace

from certify.cli import console, flags, status
from certify.errors import InputError

USAGE = "certify checker [FILE...] [--out PATH]"
FLAGS = [flags.flag("--out", "its file, or a folder for verify.py (default: .)", metavar="PATH", default=".")]
EXAMPLES = """examples:
  certify checker supplement --out supplement
  python -I -S supplement/verify.py supplement

exit status: 0 written, 1 a certificate is rejected, 2 bad input or a failed write"""


def run(arguments: Namespace) -> int:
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
