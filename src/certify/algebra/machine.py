"""The numbers that a machine holds: the binary formats of IEEE 754, with their subnormal numbers."""

from dataclasses import dataclass

from flint import fmpq

from certify.errors import InputError

TWO = fmpq(2)


@dataclass(frozen=True)
class MachineFormat:
    """Its numbers are m 2^e for whole |m| < 2^precision. The normal ones have sizes in [2^(2 - top), 2^top)."""

    name: str
    precision: int
    top: int

    @property
    def greatest(self) -> fmpq:
        return TWO**self.top - TWO ** (self.top - self.precision)

    @property
    def least_normal(self) -> fmpq:
        return TWO ** (2 - self.top)

    def spacing(self, x: fmpq) -> fmpq:
        """Return the distance between the numbers around x, as if there were no greatest one."""
        size = max(abs(x), self.least_normal)
        exponent = size.p.bit_length() - size.q.bit_length()
        return TWO ** (exponent + (size >= TWO**exponent) - self.precision)

    def nearest(self, x: fmpq) -> fmpq:
        """Return the nearest number, which may be past the greatest."""
        return round(x / (step := self.spacing(x))) * step

    def holds(self, x: fmpq) -> bool:
        return abs(x) <= self.greatest and self.nearest(x) == x


FORMATS = {
    each.name: each
    for each in (MachineFormat("half", 11, 16), MachineFormat("float", 24, 128), MachineFormat("double", 53, 1024))
}


def machine_format(name: object) -> MachineFormat:
    """Return the format of this name, in any letter case, or raise InputError."""
    if not isinstance(name, str) or name.lower() not in FORMATS:
        raise InputError(f"the format must be 'half', 'float' or 'double', not {name!r}")
    return FORMATS[name.lower()]


def hexadecimal(number: float) -> str:
    """Return the number exactly, as C writes it: 0x1.8p-3."""
    mantissa, _, exponent = number.hex().partition("p")
    return f"{mantissa.rstrip('0').rstrip('.')}p{exponent}"
