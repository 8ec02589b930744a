"""Long matrix products at the speed of BLAS, by cutting each matrix into slices whose products are exact.

This is the splitting of Ozaki, Ogita, Oishi and Rump. With L slices a product carries 53 + 20 (L - 1) bits,
relative to the largest entries, and costs L (L + 1) / 2 products of doubles. One slice is plain double precision.
"""

import functools
import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb_mat

from relax.precise import DOUBLE_BITS, Floats, Stalled, floats, lift

# Two slices multiply to 40 bits, which leaves 13 for the length of an exact sum.
WIDTH = 20
PAIR_BYTES = 2 * WIDTH // 8
MOST_BITS = 1000  # More bits than this are past the range of doubles.
BAND = 192  # A product is taken on so many columns at a time, which bounds the memory that its terms take.

# Any product that is linear in each factor, and adds up at most 2^13 products of their entries.
Bilinear = Callable[[Any, Any], Floats]


def slices_for(needed_bits: float) -> int:
    """Return how many slices carry so many bits, or raise Stalled."""
    if not needed_bits < MOST_BITS:
        raise Stalled
    return 1 + max(0, math.ceil((needed_bits - DOUBLE_BITS) / WIDTH))


def power_above(size: Any) -> Any:
    """Return the least power of two above each size."""
    return np.ldexp(1.0, np.frexp(size)[1])


def _snap(array: Floats, grid: float) -> Floats:
    shift = 1.5 * 2.0**52 * grid
    snapped = array + shift
    snapped -= shift
    return snapped


def carried(terms: Sequence[Floats], count: int, skipped: int = 0) -> tuple[Floats, ...]:
    """Return so many slices of a sum whose term k is at most about 2^(-20 k). The first term is overwritten.

    Each slice takes in what the next term carries over, or that one would be too long for its products to be exact.
    The first `skipped` slices are left out, for a single term that has had them taken off.
    """
    parts, rest = [], terms[0]
    for k in range(1 + skipped, count):
        parts.append(_snap(rest + terms[k] if k < len(terms) else rest, 2.0 ** (-WIDTH * k)))
        rest -= parts[-1]
        if k < len(terms):
            rest += terms[k]
    for term in terms[count:]:
        rest += term
    return (*parts, rest)


@dataclass(frozen=True)
class Sliced:
    """The array scale * sum(parts). Part k is a multiple of 2^(-20 (k + 1)), but the last holds all that is left.

    The scale is a power of two: one in all, or one for each index of the last axis.
    """

    parts: tuple[Floats, ...]
    scale: Any

    @staticmethod
    def cut(terms: Sequence[Floats], count: int, by_column: bool = False) -> "Sliced":
        """Return the sum of the terms in so many slices. Each term is about 2^-20 of the one before."""
        axis = tuple(range(terms[0].ndim - 1)) if by_column else None
        sizes = [np.abs(term).max(axis=axis, initial=0.0) * 2.0 ** (WIDTH * k) for k, term in enumerate(terms)]
        scale = power_above(np.max(sizes, axis=0))
        return Sliced(carried([term / scale for term in terms], count), scale)

    @staticmethod
    def of(matrix: arb_mat, count: int) -> "Sliced":
        rest = floats(matrix)
        scale = float(power_above(np.abs(rest).max(initial=0.0)))
        terms = list(carried([rest / scale], count))
        for _ in range(math.ceil(WIDTH * (count - 1) / (DOUBLE_BITS - 1))):
            if matrix == (lifted := lift(rest)):
                break
            rest = floats(matrix := (matrix - lifted).mid())
            terms = list(map(np.add, terms, carried([rest / scale], count)))
        return Sliced(tuple(terms), scale)

    @staticmethod
    def of_integers(integers: np.ndarray, exponent: int, count: int) -> "Sliced":
        """Return an array of Python's integers, times 2^exponent, in so many slices."""
        length = max(1, int(integers.max(initial=0)), -int(integers.min(initial=0))).bit_length()
        pairs = min(count // 2 + 2, length // (2 * WIDTH) + 1)
        shift = 2 * WIDTH * pairs - 1 - length
        aligned = (integers << shift if shift > 0 else integers >> -shift).ravel().tolist()
        digits = np.frombuffer(b"".join([x.to_bytes(PAIR_BYTES * pairs, signed=True) for x in aligned]), np.uint8)
        digits, terms = digits.reshape(*integers.shape, pairs, PAIR_BYTES), list[Floats]()
        for k in range(pairs):
            pair = digits[..., k, :].astype(float) @ np.ldexp(1.0, -8 * np.arange(PAIR_BYTES) - 7 - 2 * WIDTH * k)
            terms += [pair if k else pair - 2 * (pair >= 1), np.zeros(integers.shape)]
        return Sliced(carried(terms, count), 2.0 ** (length + exponent))

    def recut(self, count: int) -> "Sliced":
        """Return the same array in another number of slices."""
        if count == len(self.parts):
            return self
        kept = min(count, len(self.parts)) - 1
        rest = np.sum(self.parts[kept:][::-1], axis=0)
        return Sliced((*self.parts[:kept], *carried([rest], count, kept)), self.scale)

    def tight(self, count: int) -> "Sliced":
        """Return the array in so many slices, of which none is spent on leading digits that have cancelled."""
        total = sum(self.parts[1:], self.parts[0])
        size = power_above(np.abs(total).max(axis=0 if np.ndim(self.scale) else None, initial=0.0))
        if count == 1:
            return Sliced((total / size,), self.scale * size)
        parts, empty = self.recut(len(self.parts) + 2).parts, np.maximum(0, -np.log2(size) // WIDTH).astype(int)
        terms = [np.zeros_like(total) for _ in range(count)]
        for k, part in enumerate(parts):
            levels = np.clip(k - empty - 1, 0, count - 1)
            for level in np.unique(levels):
                terms[level] += part * ((levels == level) / size)
        return Sliced(carried(terms, count), self.scale * size)

    def each(self, change: Callable[[Floats], Any]) -> "Sliced":
        """Return the array rearranged."""
        return Sliced(tuple(map(change, self.parts)), self.scale)

    def floats(self) -> Floats:
        return np.asarray(sum(self.parts[1:], self.parts[0]) * self.scale)

    def long(self) -> arb_mat:
        first, *others = (lift(part * self.scale) for part in self.parts)
        return sum(others, first)


def _length(parts: Sequence[Any]) -> int:
    """Return the number of slices, less the last ones that are 0. A long product saves much on a short factor."""
    count = len(parts)
    while len(parts) > 2 and count > 1 and isinstance(parts[0], np.ndarray) and not parts[count - 1].any():
        count -= 1
    return count


def product_terms(left: Sequence[Any], right: Sequence[Floats], times: Bilinear = operator.matmul) -> list[Floats]:
    """Return terms that sum to the product of two arrays, given by their slices. The left ones may be sparse."""
    count, lefts, rights = len(right), _length(left), _length(right)
    last, tail = times(left[0], right[-1]), right[-1]
    for k in range(1, min(lefts, count)):
        tail = tail + right[-1 - k]
        if count - 1 - k < rights:
            last += times(left[k], tail)
    terms = []
    for level in range(count - 1):
        products = (times(left[k], right[level - k]) for k in range(max(0, level + 1 - rights), min(lefts, level + 1)))
        terms.append(functools.reduce(operator.iadd, products) if level < lefts + rights - 1 else np.zeros_like(last))
    return [*terms, last]


def product(left: Sliced, right: Sliced, times: Bilinear = operator.matmul, by_column: bool = False) -> Sliced:
    """Return the product of arrays with equally many slices. The left factor has one scale in all."""
    result = Sliced.cut(product_terms(left.parts, right.parts, times), len(right.parts), by_column)
    return Sliced(result.parts, result.scale * left.scale * right.scale)


def rounded_product(left: Sliced, right: Sliced, times: Bilinear = operator.matmul) -> Floats:
    """Return the doubles nearest to `product`."""
    first, *others = product_terms(left.parts, right.parts, times)
    return np.asarray(sum(others, first) * (left.scale * right.scale))


def _height(matrices: Sequence[Floats]) -> int:
    """Return the number of rows, less the last ones that are 0 in every matrix."""
    return max(int(np.flatnonzero(matrix.any(axis=1)).max(initial=-1)) + 1 for matrix in matrices)


def times_doubles(left: Sliced, right: Floats, count: int) -> Sliced:
    """Return left @ right in so many slices, for a left factor with a scale for each column.

    It goes by bands of columns, and passes over the last rows where they are 0, as they are in triangular factors.
    """
    factor = left.recut(count).parts
    parts, scale = np.zeros((count, len(factor[0]), right.shape[1])), np.ones(right.shape[1])
    for band in (slice(first, first + BAND) for first in range(0, right.shape[1], BAND)):
        inner = _height([right[:, band]])
        rows = _height([part[:, :inner] for part in factor]) if inner < len(right) else len(factor[0])
        scaled = Sliced.cut([left.scale[:inner, None] * right[:inner, band]], count, by_column=True)
        result = product(Sliced(tuple(part[:rows, :inner] for part in factor), 1.0), scaled, by_column=True)
        parts[:, :rows, band], scale[band] = result.parts, result.scale
    return Sliced(tuple(parts), scale)
