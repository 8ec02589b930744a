"""The points of a finding in LaTeX: the signature as a table, where conditions bind, and where signs change."""

from certify.present.finding import Finding
from certify.present.finding.location import closed_coordinates
from certify.present.formulas import signature
from certify.present.formulas.notation import TexNotation, tex
from certify.present.formulas.numbers import radical_text
from certify.present.formulas.signature import TABLE_DIGITS, SignatureTable
from certify.present.latex.hypotheses import binding_sentence
from certify.present.latex.lines import LINE_WIDTH, centred, width
from certify.present.location import Location
from certify.present.text.terminal import hanging
from certify.present.values.decimals import decimal_text

FEW_ROWS = 12  # A longer table has one row for each orbit.
MOST_ROWS = 30  # fit on a page
WIDEST_COORDINATE = 9  # ems of a closed form


def points_latex(finding: Finding, notation: TexNotation, most_rows: int) -> list[str]:
    """Return the sentences, and the signature's table in at most so many rows."""
    lines = _signature(finding, notation, most_rows)
    for condition, points in signature.binding_places(finding, FEW_ROWS):
        lines.append(binding_sentence(condition, _near(points) if points else "", finding.problem))
    changes = signature.sign_changes_text(finding, MOST_ROWS)
    return lines + [f"The error of the unrounded approximant changes sign{_near(changes)}."] * bool(changes)


def _near(points: str) -> str:
    return " near $" + tex(points).replace(", ", r",\allowbreak ") + "$"


def _signature(finding: Finding, notation: TexNotation, most_rows: int) -> list[str]:
    if finding.location is None:
        return []
    exact = finding.minimal_polynomial is not None
    lines = [_location(finding.location, exact, notation)]
    table = SignatureTable(finding.signature, finding.proved.layout, exact, FEW_ROWS, len(finding.problem.errors) > 1)
    head = [r"\text{sign}", *notation.names, r"\text{weight}", *[r"\text{error}"] * table.numbered]
    head += [r"\text{points}"] * bool(table.symmetries)
    cells = _cells(finding, table, most_rows)
    if not (arrays := _arrays([head, *cells])):
        return lines
    if table.symmetries:
        maps = tex(signature.symmetries_text(table.symmetries, notation.names, "$"))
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
    forms = {x: radical_text(number, in_latex=number.minimal.degree() > 1) for x, number in closed.items()}
    for row, plain, atom in zip(cells, rows, atoms):
        for i, x in enumerate(atom.point, 1):
            mantissa, e, exponent = (decimal_text(x, TABLE_DIGITS) if "/" in plain[i] else plain[i]).partition("e")
            decimal, form = tex(mantissa + ".0" * ("." not in mantissa) + e + exponent), forms.get(x)
            row[i] = form if form and width(form) <= WIDEST_COORDINATE else decimal
    return cells


def _location(location: Location, exact: bool, notation: TexNotation) -> str:
    count = f"{location.points} point{'s' * (location.points != 1)}"
    place = signature.place_text(location, notation.names, "$").replace("...", r"\dots")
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
        text += f" so the least error there agrees with ${notation.E}$ to {location.digits} digits."
    return text


def _arrays(rows: list[list[str]]) -> list[str]:
    """Return the table, heading first: as it is, transposed, in several displays, or not if one column is too wide."""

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
    # A fraction needs more room between the rows.
    end = r" \\[3pt]" if any(r"\frac" in cell for column in columns for cell in column) else r" \\"
    aligned = [hanging(column, r"\phantom{-}") for column in columns]
    head, *rows = (" & ".join(row) + end for row in zip(*aligned))
    body = "".join(f"\n    {row}" for row in (rf"{head} \hline", *rows))
    return centred(rf"\begin{{array}}{{c{'l' * (len(columns) - 1)}}}{body}" + "\n  \\end{array}")
