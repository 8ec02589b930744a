"""The standalone checker. It needs only Python's standard library, and shares no code with src/.

rejection       how a check fails
parts           the parts that a copy may leave out
arithmetic      exact arithmetic
all_versions    what all versions take from docs/format.md
version1        the rest of that page
reals           real numbers as balls
expressions     expressions, their values and their signs
functions       one record for each function
version2        docs/format-2.md
norms           docs/format-norms.md
tables          problems whose f is a table, in docs/format-3.md
version3        the rest of that page
command         the command line

`certify checker` joins these files into one, in the order in which each folder's docstring lists them. It takes those
that fill the entries of PARTS that are needed, and all that they import. So a file comes after what it imports, uses
only `from standalone... import name`, and gives no top-level name that another file gives.
"""

import os
from importlib import import_module


def load_all_parts() -> None:
    """Import every file, so that each part enters itself in PARTS."""
    for folder, _, files in os.walk(__path__[0]):
        package = folder.replace(__path__[0], __name__, 1).replace(os.sep, ".")
        for name in sorted(files):
            if name[0].isalpha() and name.endswith(".py"):
                import_module(f"{package}.{name.removesuffix('.py')}")
