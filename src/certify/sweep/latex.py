"""The rows of a sweep as LaTeX tables that stay within the margins of `amsart`."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from certify.present.formulas.description import Wording, heading
from certify.present.formulas.notation import TexNotation, tex
from certify.present.formulas.numbers import proved_value, radical_text
from certify.present.latex.lines import first_part
from certify.present.text.terminal import runs
from certify.sweep import text
from certify.sweep.entry import Row, k_text
from certify.sweep.text import DEGREE_DIGITS, MONOMIAL_DIGITS, Column

# In points. The text is 360 wide at every size of amsart, and the tables set their own size of 8.
TEXT_WIDTH = 360
FONT = r"\fontsize{8}{11}\selectfont"
PADDING = 3  # on either side of a cell
DIGIT_WIDTH = 4.25
OTHER_WIDTHS = {".": 2.4, ",": 3.8, "(": 3.4, ")": 3.4, " ": 2.4, "±": 6.7, "<": 3.4, ">": 3.4, "e": 17, "-": 5.2}
ELLIPSIS_WIDTH = 4.3  # beyond that of three full stops
MARK_WIDTH = 4.3
HEADING_WIDTH = 68
LONGEST_FORMULA = 24  # ems, in a caption

LINES_PER_TABLE = 40  # leaves room on the page for the caption
TABLES_PER_FLUSH = 16  # LaTeX holds back only so many floats

EXACT, SHORT = r"\dagger", r"\ast"


def table_latex(rows: Sequence[Row]) -> str:
    """Return one `table`, or one for each domain and dimension, continued in others if it is longer than a page."""
    tables: list[str] = []
    for caption, body in _monomial_pages(rows) if all(row.k for row in rows) else _degree_pages(rows):
        style = rf"\centering{FONT}\setlength{{\tabcolsep}}{{{PADDING}pt}}"
        lines = [r"\begin{table}[htbp]", rf"\caption{{{caption}}}", style, body, r"\end{table}"]
        tables.append("\n".join(lines + [r"\clearpage"] * ((len(tables) + 1) % TABLES_PER_FLUSH == 0)))
    return "\n\n".join(tables) + "\n"


def problem_latex(rows: Sequence[Row]) -> str:
    """Return the problem of a table over degrees, as text with formulas between dollars."""
    notation = TexNotation(rows[0].variables)
    return text.common_problem(rows, Wording(notation, lambda u, _: f"${first_part(u, LONGEST_FORMULA)}$", terse=True))


def value_latex(row: Row, marks: str = "") -> str:
    """Return E as a formula, with its exact form first if that is short."""
    value, form = proved_value(row, DEGREE_DIGITS), text.short_form(row)
    error = row.proved.error if form != value and form else None
    exact = f"{typeset} = " if error and (typeset := radical_text(error, in_latex=True)) else ""
    return "---" if value is None else f"${exact}{_number(value)}{marks}$"


def _degree_pages(rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """Yield the caption and the body of each page."""
    for start in range(0, len(rows), LINES_PER_TABLE):
        page = rows[start : start + LINES_PER_TABLE]
        lines = [r"\begin{tabular}{|r|l|}", r"\hline", rf"${text.degree_letter(rows)}$ & least error \\", r"\hline"]
        lines += [rf"{row.degree} & {value_latex(row, _superscript(row))} \\" for row in page]
        caption = f"{heading(rows[0].problem, problem_latex(rows))}{' (continued)' * bool(start)}. {_legend(page)}"
        yield caption, "\n".join([*lines, r"\hline", r"\end{tabular}"])


def _monomial_pages(rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    for domain, d, columns in text.monomial_tables(rows):
        for number, page in enumerate(_pages(columns)):
            title = rf"The error $E(k)$ of best approximation to $x^k$ on the {domain}, for $d = {d}$"
            legend = _legend([row for band in page for column in band for row in column.rows])
            factor = "Multiply each value by the factor at the top of its column."
            body = "\n\\par\\medskip\n".join(map(_tabular, page))
            yield f"{title}{' (continued)' * bool(number)}. {factor} {legend}", body


def _pages(columns: Sequence[Column]) -> list[list[list[Column]]]:
    """Return the pages, each a list of bands of columns side by side. A column too long for a page is split."""
    most = LINES_PER_TABLE - 2
    pieces = [Column(c.degree, c.power, c.rows[i : i + most]) for c in columns for i in range(0, len(c.rows), most)]
    bands = runs(pieces, _width, TEXT_WIDTH)
    return runs(bands, lambda band: 2 + max(len(column.rows) for column in band), LINES_PER_TABLE)


def _width(column: Column) -> float:
    def width(cell: str) -> float:
        return sum(OTHER_WIDTHS.get(c, DIGIT_WIDTH) for c in cell) + ELLIPSIS_WIDTH * ("..." in cell)

    names = max(width(k_text(row.k)) for row in column.rows)
    cells = ((proved_value(row, MONOMIAL_DIGITS, column.power) or "00", _marks(row)) for row in column.rows)
    values = max(width(value) + MARK_WIDTH * len(marks) for value, marks in cells)
    return max(HEADING_WIDTH, names + values + 2 * PADDING) + 2 * PADDING + 1


def _tabular(band: Sequence[Column]) -> str:
    headings = (
        rf"\multicolumn{{2}}{{{'|' * (column is band[0])}c|}}{{$n = {column.degree}$"
        + (rf" ($\times 10^{{{column.power}}}$)}}" if column.power else "}")
        for column in band
    )
    cells = ([f"${k_text(row.k)}$ & {_value(row, column.power)}" for row in column.rows] for column in band)
    body = [" & ".join(line) + r" \\" for line in zip_longest(*cells, fillvalue="&")]
    top = [rf"\begin{{tabular}}{{|{'ll|' * len(band)}}}", r"\hline", " & ".join(headings) + r" \\", r"\hline"]
    return "\n".join([*top, *body, r"\hline", r"\end{tabular}"])


def _marks(row: Row) -> list[str]:
    return [EXACT] * bool(row.minimal_polynomial) + [SHORT] * bool(row.theorem and row.status == "short")


def _superscript(row: Row) -> str:
    return f"{{}}^{{{''.join(_marks(row))}}}" if _marks(row) else ""


def _value(row: Row, power: int) -> str:
    value = proved_value(row, MONOMIAL_DIGITS, power)
    return "---" if value is None else f"${_number(value)}{_superscript(row)}$"


def _number(value: str) -> str:
    """The braces keep space from following the dots."""
    return tex(value).replace(r"\ldots", r"{\ldots}")


def _legend(rows: Sequence[Row]) -> str:
    marks = {mark for row in rows for mark in _marks(row)}
    sentences = ["Every digit shown is proved."]
    sentences += [rf"A dagger (${EXACT}$) marks a value that is known exactly."] * (EXACT in marks)
    sentences += [rf"An asterisk (${SHORT}$) marks a proof that fell short of the request."] * (SHORT in marks)
    sentences += ["A dash stands where nothing was proved."] * any(row.theorem is None for row in rows)
    return " ".join(sentences)
