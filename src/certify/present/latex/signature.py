"""The points of a finding in LaTeX: the signature as a table, where conditions bind, and where signs change."""

from certify.present.finding import Finding
from certify.present.finding.coordinates import closed_coordinates
from certify.present.formulas.numbers import radical_latex
from certify.present.formulas.signature import (
    TABLE_DIGITS,
    SignatureTable,
    binding_places,
    place_text,
    sign_changes_text,
    signature_table,
    symmetries_text,
)
from certify.present.formulas.tex import Letters, tex
from certify.present.latex.hypotheses import binding_sentence
from certify.present.latex.lines import LINE_WIDTH, centred, width
from certify.present.location import Location
from certify.present.values.decimals import decimal_text

FEW_ROWS = 12  # A longer table has one row for each orbit.
MOST_ROWS = 30  # fit on a page
WIDEST_COORDINATE = 9  # ems of a closed form


def points_latex(finding: Finding, names: Letters, most_rows: int) -> list[str]:
    """Return the sentences, and the signature's table in at most so many rows."""
    lines = _signature(finding, names, most_rows)
    for condition, points in binding_places(finding, FEW_ROWS):
        lines.append(binding_sentence(condition, _near(points) if points else "", finding.variables))
    changes = sign_changes_text(finding, MOST_ROWS)
    return lines + [f"The error of the unrounded approximant changes sign{_near(changes)}."] * bool(changes)


def _near(points: str) -> str:
    return " near $" + tex(points).replace(", ", r",\allowbreak ") + "$"


def _signature(finding: Finding, names: Letters, most_rows: int) -> list[str]:
    if finding.location is None:
        return []
    exact = finding.minimal_polynomial is not None
    lines = [_location(finding.location, exact, names)]
    table = signature_table(finding.signature, finding.proved.layout, exact, FEW_ROWS)
    head = [r"\text{sign}", *names.variables, r"\text{weight}", *[r"\text{points}"] * bool(table.symmetries)]
    cells = _cells(finding, table, most_rows)
    if not (arrays := _arrays([head, *cells])):
        return lines
    if table.symmetries:
        maps = tex(symmetries_text(table.symmetries, names.variables, "$"))
        lines.append(f"Each row below stands for its orbit under {maps}.\nA weight is that of one point.")
    if len(table.rows) > most_rows:
        lines.append(f"These are the first {most_rows} of {len(table.rows)} rows.")
    is_rounded = not exact or any("." in cell for row in cells for cell in row)
    return [*lines, *[f"{'Decimals' if exact else 'Numbers'} in the table are rounded."] * is_rounded, *arrays]


def _cells(finding: Finding, table: SignatureTable, most_rows: int) -> list[list[str]]:
    """In an exact theorem a coordinate is in closed form if that is short, and otherwise has a decimal point."""
    rows, atoms = table.rows[:most_rows], table.atoms[:most_rows]
    cells = [[cell if "/" in cell else tex(cell) for cell in row] for row in rows]
    if finding.proved.error is None:
        return cells
    closed = closed_coordinates(finding.proved, {x for atom in atoms for x in atom.point}, finding.working_digits)
    forms = {x: str(n.number[0]) if n.minimal.degree() == 1 else radical_latex(n) for x, n in closed.items()}
    for row, plain, atom in zip(cells, rows, atoms):
        for i, x in enumerate(atom.point, 1):
            mantissa, e, exponent = (decimal_text(x, TABLE_DIGITS) if "/" in plain[i] else plain[i]).partition("e")
            decimal, form = tex(mantissa + ".0" * ("." not in mantissa) + e + exponent), forms.get(x)
            row[i] = form if form and width(form) <= WIDEST_COORDINATE else decimal
    return cells


def _location(location: Location, exact: bool, names: Letters) -> str:
    count = f"{location.points} point{'s' * (location.points != 1)}"
    place = place_text(location, names.variables, "$").replace("...", r"\dots")
    text = f"An extremal signature has {count}" if exact else f"The lower bound rests on a signature of {count}"
    if location.elsewhere:
        text += f", {'at least ' * exact}{location.elsewhere} of them off {place}"
    elif location.status == "proved":
        text += f", all on {place}"
    if exact:
        return f"{text}."
    text += ".\nIt is approximate: the proof may add small weights at other points."
    if location.status == "holds" and location.digits:
        text += f"\nThe proof weighs the error only on {place},"
        text += f" so the least error there agrees with ${names.E}$ to {location.digits} digits."
    return text


def _arrays(rows: list[list[str]]) -> list[str]:
    """Return the table, whose first row is the heading: as it is, or transposed on its side, or in several displays.

    One whose single column is too wide gives none.
    """

    def fits(block: list[tuple[str, ...]]) -> bool:
        return sum(max(map(width, column)) + 1 for column in block) <= LINE_WIDTH

    columns, transposed = list(zip(*rows)), list(map(tuple, rows))
    if fits(columns) or (len(columns) <= 2 * MOST_ROWS and fits(transposed)):
        return [_array(columns if fits(columns) else transposed)]
    numbered = (r"\text{row}", *map(str, range(1, len(rows))))
    blocks = [[numbered]]
    for column in columns:
        blocks += [[numbered]] * (not fits([*blocks[-1], column]))
        blocks[-1].append(column)
    return [_array(block) for block in blocks] if all(map(fits, blocks)) else []


def _array(columns: list[tuple[str, ...]]) -> str:
    def aligned(column: tuple[str, ...]) -> list[str]:
        signed = any(cell.startswith("-") and cell != "-" for cell in column)
        return [r"\phantom{-}" * (signed and not cell.startswith("-")) + cell for cell in column]

    # A fraction needs more room between the rows.
    end = r" \\[3pt]" if any(r"\frac" in cell for column in columns for cell in column) else r" \\"
    head, *rows = (" & ".join(row) + end for row in zip(*map(aligned, columns)))
    body = "".join(f"\n    {row}" for row in (rf"{head} \hline", *rows))
    return centred(rf"\begin{{array}}{{c{'l' * (len(columns) - 1)}}}{body}" + "\n  \\end{array}")
