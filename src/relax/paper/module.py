"""The truncated quadratic module of one piece: s0 + s1 g1 + ... + sH gH + multiples of the equations."""

from dataclasses import dataclass

from relax.paper.basis import Terms


def degree_of(g: Terms) -> int:
    """Return the total degree."""
    return max(map(sum, g))


@dataclass(frozen=True)
class Module:
    """The constraints of a piece in d variables, in the basis that its moments use."""

    d: int
    inequalities: tuple[Terms, ...]
    equations: tuple[Terms, ...] = ()

    @property
    def shift(self) -> int:
        """The greatest n' = ceil(deg g / 2), by which the two orders of the rank test differ."""
        return max([1, *((degree_of(g) + 1) // 2 for g in (*self.inequalities, *self.equations))])

    def top_degree(self, level: int) -> int:
        """Return the highest degree of a P for which c + P and c - P can both lie in the module at the level t.

        If every constraint is an inequality of odd degree, only s0 has terms of degree 2t. They are a sum of squares,
        so in c + P and c - P they vanish.
        """
        return 2 * level - (not self.equations and all(degree_of(g) % 2 for g in self.inequalities))

    def lowest_level(self, degree: int) -> int:
        """Return the lowest level that holds every constraint and a P of this degree."""
        level = max(self.shift, (degree + 1) // 2)
        return level + (self.top_degree(level) < degree)

    def orders(self, degree: int) -> list[int]:
        """Return the degree of the polynomials that are squared in each of s0, ..., sH, for terms of this degree."""
        return [degree // 2, *((degree - degree_of(g)) // 2 for g in self.inequalities)]
