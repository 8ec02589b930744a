"""Fuzz both checkers with atheris, guided by their coverage. It runs on demand:

    pip install atheris
    python fuzz/certificates.py CORPUS -max_total_time=600

CORPUS is a folder outside the repository. It is seeded with the tests' certificates, and a later run resumes from it.
Other flags are libFuzzer's. The run stops, and saves the file as crash-*, if a checker raises anything but Rejected,
if the two disagree, or if they accept a claim that is known to be false. Give that file as CORPUS to repeat the fault.
"""

import json
import random
import signal
import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

with atheris.instrument_imports(include=["certify", "standalone"]):
    from referee.checkers import by_package, by_script, claim_holds, is_undecided, verify

from cases.forgeries import ALL_FORGED, ALL_VALID  # noqa: E402
from referee.edits import edited  # noqa: E402

# The script gives up after this much processor time, as it does under --seconds.
SECONDS = 2
OUT_OF_TIME = "past the limit of time"


def examine(data: bytes) -> None:
    """Raise if the checkers fail on these bytes."""
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    script = by_script(data)
    signal.setitimer(signal.ITIMER_PROF, 0)
    package = by_package(data)
    if script.text != OUT_OF_TIME and not is_undecided(script, package):
        assert script.valid == package.valid, (script.text, package.text)
    if script.valid or package.valid:
        assert claim_holds(data) is not False


def mutate(data: bytes, most: int, seed: int) -> bytes:
    """Change the bytes or, half the time, the certificate that they spell."""
    dice = random.Random(seed)
    if dice.random() < 0.5:
        try:
            document = json.loads(data)
        except (ValueError, RecursionError):
            document = None
        if isinstance(document, dict):
            return json.dumps(edited(dice, document)).encode()[:most]
    return atheris.Mutate(data, most)


def main() -> None:
    """Seed the corpus, and hand over to libFuzzer."""
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    corpus = Path(sys.argv[1])
    if not corpus.is_file():
        corpus.mkdir(parents=True, exist_ok=True)
        for number, specimen in enumerate([*ALL_VALID.values(), *ALL_FORGED.values()]):
            (corpus / f"seed-{number}").write_bytes(specimen.data)
    signal.signal(signal.SIGPROF, lambda *_: verify.require(False, OUT_OF_TIME))
    atheris.Setup([sys.argv[0], "-max_len=8192", "-timeout=300", *sys.argv[1:]], examine, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
