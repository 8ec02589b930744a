"""The range of an optimal Gram matrix. Those of greatest rank all have the same one, which is therefore algebraic."""

from dataclasses import dataclass

from flint import arb, arb_mat, fmpz

from certify.algebra.fields import ONE, Number, length
from certify.rounding.exact.field import RecognisingField


@dataclass(frozen=True)
class Range:
    """Sparse columns over the field. Column a starts in row leads[a], where no other column has an entry."""

    leads: list[int]
    columns: list[dict[int, Number]]


def _echelon(factor: arb_mat, digits: float) -> tuple[list[int], list[list[arb]]]:
    """Return the reduced echelon form of the factor's columns, with its leading rows."""
    vectors, leads = factor.transpose().tolist(), list[int]()
    vectors = [[x / size for x in v] for v in vectors for size in [max(abs(x).mid() for x in v)]]
    noise = arb(10) ** -int(digits / 2)
    for i in range(factor.nrows()):
        a = len(leads)
        best = max(range(a, len(vectors)), key=lambda k: abs(vectors[k][i]).mid(), default=None)
        if best is not None and abs(vectors[best][i]).mid() > noise:
            vectors[a], vectors[best] = vectors[best], vectors[a]
            lead = [(x / vectors[a][i].mid()).mid() for x in vectors[a]]
            vectors = [
                lead if k == a else [(x - v[i] * y).mid() for x, y in zip(v, lead)] for k, v in enumerate(vectors)
            ]
            leads.append(i)
    return leads, vectors[: len(leads)]


def _primitive(column: dict[int, Number]) -> dict[int, Number]:
    """Return the multiple whose coefficients are coprime integers."""
    common, content = fmpz(1), fmpz(0)
    for entry in column.values():
        common = common.lcm(entry.denom())
    for entry in column.values():
        content = content.gcd((entry * common).numer().content())
    return {i: entry * common / content for i, entry in column.items()}


def recognised_range(field: RecognisingField, factor: arb_mat, digits: float) -> Range:
    """Return the range of the factor, or raise NotFound. Each column is scaled to its shortest integer form."""
    leads, vectors = _echelon(factor, digits)
    columns, noise = [], arb(10) ** -int(digits / 2)
    for lead, vector in zip(leads, vectors):
        column, denominators = {lead: ONE}, [ONE]
        for i, x in enumerate(vector):
            if i != lead and abs(x) > noise:
                numerator, denominator = field.quotient(x, digits, "the kernel of a sum of squares")
                column[i] = field.times(numerator, field.inverse(denominator))
                denominators += [denominator, field.times(denominator, field.modulus.derivative())]
        forms = (_primitive({i: field.times(entry, scale) for i, entry in column.items()}) for scale in denominators)
        columns.append(min(forms, key=lambda form: sum(map(length, form.values()))))
    return Range(leads, columns)
