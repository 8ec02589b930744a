"""Run the standalone checker, which is the folder standalone/ beside this file: python -I -S verify.py PATH...

This file is no use alone. To hand the checker on as one file, write it with `certify checker`.
"""

import os
import sys

HERE = os.path.dirname(os.path.realpath(__file__))
ALONE = "error: this file needs the folder standalone/ beside it. `certify checker` writes one that needs nothing"

if __name__ == "__main__":
    if not os.path.isdir(os.path.join(HERE, "standalone")):
        print(ALONE, file=sys.stderr)
        sys.exit(2)
    sys.path.append(HERE)  # last, so that no file here can stand in for a module of the standard library
    from standalone import load_all_parts
    from standalone.command import main

    load_all_parts()
    sys.exit(main())
