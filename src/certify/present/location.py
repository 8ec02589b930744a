"""Where the signature of a result lies. Released pickles name this module, so this class stays here."""

from dataclasses import dataclass
from typing import Literal

Place = Literal["sphere", "face", "boundary", "constraints"]


@dataclass(frozen=True)
class Location:
    """How far the theorem places its signature on the sphere, on the face x1 + ... + xd = 1 or on the boundary.

    Conditions on p keep their own sets in what follows.
    "proved": an extremal signature lies there, so E is the same on that set as on the domain.
    "holds": the whole lower proof of an enclosure lies exactly there, so the two errors agree to `digits`.
    "not all there": nothing is claimed; of the signature's `points`, `elsewhere` are visibly not there.
    The place "constraints" is where some constraint is 0, when that is not known to be the boundary.
    """

    place: Place
    status: Literal["proved", "holds", "not all there"]
    digits: int | None
    points: int
    elsewhere: int
