"""Where the signature of a result lies. Released pickles name this module, so this class stays here."""

from dataclasses import dataclass
from typing import Literal

Place = Literal["sphere", "face", "boundary", "constraints", "rows"]


@dataclass(frozen=True)
class Location:
    """What the theorem says of its signature and a place: the sphere, the face x1 + ... + xd = 1 or the boundary.

    "proved": an extremal signature lies there, so E is the same on that set as on the domain.
    "holds": the whole lower proof of an enclosure lies exactly there, so the two errors agree to `digits`.
    "not all there": nothing is claimed; of the signature's `points`, `elsewhere` are visibly not there.
    The place "constraints" is where some constraint is 0, when that is not known to be the boundary. Only the error
    is restricted to the place: conditions on p keep their sets. The signature of a table always lies at its "rows".
    """

    place: Place
    status: Literal["proved", "holds", "not all there"]
    digits: int | None
    points: int
    elsewhere: int
