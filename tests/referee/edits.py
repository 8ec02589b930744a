"""Random edits of a certificate. Most keep it well formed, so that they reach the mathematical checks."""

import copy
import math
import re
from fractions import Fraction

from cases.forgeries import ALL_VALID

STRAYS = [None, True, False, 0, 1, -1, 2, 1.0, 1001, "", "0", "1", "-1", "x", "_a", "_t", [], {}, [[]], ["0"]]
MISFITS = ["", " ", "  ", "+", "-", "*", "^", "/", ".", "0", "/0", "e1", "_", "\n", "\0", "\u0663", "\xb2", "\ud800"]
NUMBER = re.compile(r"[0-9]{1,99}(?:\.[0-9]{1,99}|/[1-9][0-9]{0,99})?")
NAME = re.compile("_?[a-z]")


def places(value):
    """Yield (container, key) for all that the value holds, at any depth."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def _pick(dice, document, kind=object):
    """Choose a place with a value of this type. The short parts of a certificate get as many turns as the long."""
    parts = [[(document, key), *places(document[key])] for key in document if key not in ("format", "version")]
    parts = [[(box, key) for box, key in part if isinstance(box[key], kind)] for part in parts]
    return dice.choice(dice.choice([part for part in parts if part] or [[([kind()], 0)]]))


def _rewrite(dice, document, pattern, change):
    box, key = _pick(dice, document, str)
    if matches := list(pattern.finditer(box[key])):
        match = dice.choice(matches)
        box[key] = box[key][: match.start()] + change(match[0]) + box[key][match.end() :]


def nudge_number(dice, document):
    step = dice.choice([-1, 1]) * Fraction(1, dice.choice([1, 2, 10, 1000, 10**40]))
    _rewrite(dice, document, NUMBER, lambda text: str(abs(Fraction(text) + step)))


def respell_number(dice, document):
    _rewrite(dice, document, NUMBER, lambda text: dice.choice([f"0{text}", f"{text}.0", f"{text}/1", "0", "1", "2"]))


def rename(dice, document):
    _rewrite(dice, document, NAME, lambda name: dice.choice(["x", "y", "_a", "_t", f"{name}^2", f"{name}*x^0"]))


def flip_sign(dice, document):
    _rewrite(dice, document, re.compile("^-?| [+-] "), {"": "-", "-": "", " + ": " - ", " - ": " + "}.get)


def add_term(dice, document):
    size = dice.choice(["0", "1", "1/2", "0.0000001"])
    term = dice.choice([" + ", " - "]) + size + dice.choice(["", "*x", "*x^2", "*x*y", "*_a", "*_t"])
    _rewrite(dice, document, re.compile(r"\Z"), lambda _: term)


def misspell(dice, document):
    _rewrite(dice, document, re.compile(".?"), lambda text: dice.choice(["", text]) + dice.choice(MISFITS))


def change_integer(dice, document):
    box, key = _pick(dice, document, int)
    box[key] = not box[key] if isinstance(box[key], bool) else dice.choice([-box[key], box[key] + 1, box[key] - 1])


def rearrange(dice, document):
    box, key = _pick(dice, document, list)
    if entries := box[key]:
        entry = entries.pop(dice.randrange(len(entries)))
        for _ in range(dice.choice([0, 0, 1, 2])):
            entries.insert(dice.randint(0, len(entries)), copy.deepcopy(entry))


def graft(dice, document):
    """Give an object one key's value, or some of its entries, from a like object in any valid certificate."""
    box, key = dice.choice([(document, "field"), *(place for place in places(document) if isinstance(place[1], str))])
    donors = [each for each, name in places([each.certificate for each in ALL_VALID.values()]) if name == key]
    if donors:
        donor = dice.choice(donors)
        key = dice.choice([key, dice.choice(list(donor))])
        both = isinstance(box.get(key), list) and isinstance(donor[key], list) and dice.random() < 0.5
        box[key] = copy.deepcopy(box[key] + donor[key][:1] if both else donor[key])


def spoil(dice, document):
    box, key = _pick(dice, document)
    box[key] = copy.deepcopy(dice.choice(STRAYS))
    if dice.random() < 0.3:
        del box[key]


def move_bound(dice, document):
    """Put a bound on or next to the true value of E."""
    known = (each for each in ALL_VALID.values() if each.error != math.inf)
    errors = [each.error for each in known if each.certificate["problem"] == document.get("problem")]
    bound = dice.choice(errors or [1]) + dice.choice([-1, 0, 1]) * Fraction(1, 10 ** dice.choice([1, 3, 40]))
    if isinstance(claim := document.get("claim"), dict):
        claim[dice.choice(["lower", "upper"])] = str(bound)


def weaken(dice, document):
    """Drop the exact value, and perhaps one of the proofs, so that what is left stands alone."""
    if isinstance(claim := document.get("claim"), dict):
        document["claim"] = claim = {end: claim.get(end) for end in ("lower", "upper")}
        if end := dice.choice(["lower", "upper", None]):
            claim[end] = document[end] = None
        if end == "upper":
            document["approximant" if "approximant" in document else "coefficients"] = None


EDITS = [nudge_number, respell_number, rename, flip_sign, add_term, misspell, change_integer, rearrange, graft, spoil]
EDITS += [move_bound, weaken]


def edited(dice, document):
    """Return a copy of the certificate after one to three edits, chosen by a `random.Random`."""
    document = copy.deepcopy(document)
    for edit in dice.choices(EDITS, k=dice.choice([1, 1, 2, 3])):
        edit(dice, document)
    return document
