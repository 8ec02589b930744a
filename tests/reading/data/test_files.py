"""A table as people save it reads as the clean one, or gets a message with the row and the cause."""

import re
from fractions import Fraction

import pytest

from certify import InputError
from certify.reading import limits, read_words

CLEAN = "t,volts\n-1.5,0.25\n0,1e-3\n2.125,-40\n"
ROWS = [("-3/2", "1/4"), ("0", "1/1000"), ("17/8", "-40")]


@pytest.fixture
def read(tmp_path):
    def read(text, *words):
        (tmp_path / "t.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_words([f"data={tmp_path / 't.csv'}", "degree=1", *words]).problem

    return read


def rows_of(problem):
    return [tuple(map(str, row)) for row in problem.data.rows]


def quoted(text):
    return re.sub(r"[^,\n]+", r'"\g<0>"', text)


SAVED = {
    "clean": CLEAN,
    **{f"the separator {s!r}": CLEAN.replace(",", s) for s in (";", "\t", "|", " ", "   ", " , ", " ; ")},
    **{f"decimal commas and {s!r}": CLEAN.replace(",", s).replace(".", ",") for s in (";", "\t")},
    "decimal commas in quotes": quoted(CLEAN).replace(".", ","),
    "quotes": quoted(CLEAN),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")},
    **{f"the line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,\n", ",,\n", "\n  \n")},
    "no last line end": CLEAN.strip(),
    "a title": "Calibration of sensor 7\n\n" + CLEAN,
    "a title in a spreadsheet": "Calibration,\nRun of 3 May,\n,\n" + CLEAN,
    "a title with a comma": "Calibration, second run\n" + CLEAN,
    "the hint of a spreadsheet": "sep=;\n" + CLEAN.replace(",", ";"),
    "comments": "# from the bench\n" + CLEAN.replace("\n0", "\n# warm now\n0"),
    "the header of NumPy": "# " + CLEAN.replace(",", " "),
    "an empty first column": "".join(f",{line}\n" for line in CLEAN.split()),
    "the index of pandas": "".join(f"{i},{line}\n" for i, line in zip(["", 0, 1, 2], CLEAN.split())),
    "dashes from a PDF": CLEAN.replace("-", "–"),
    "a title of a date and a time": "2026-05-03,14:00\n" + CLEAN,
    "other spellings": "t,volts\n−3/2,+.25\n0.,1.0D-03\n2125e-3,-4E+1\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_reads_as_the_clean_one(read, name):
    problem = read(SAVED[name])
    assert (problem.variables, rows_of(problem)) == (("t",), ROWS)


def test_a_decimal_is_exact(read):
    ((_, number),) = rows_of(read("0,0.1000000000000000000000000000000000000001"))
    assert Fraction(number) == Fraction(1, 10) + Fraction(1, 10**40)


FAULTS = {
    "x,f\n1,2\n2,\n3,4": "row 3, column 2: the value is missing",
    "x,y,f\n1,2,3\n\n2,3\n3,4,5": "row 4, column 3: the value is missing",
    "x,f\n1,2\n,3\n": "row 3, column 1: the value is missing",
    "x,f\n1,NaN\n2,3": r"row 2, column 2: the value is missing \('NaN'\)",
    "x,f\n1,2\n2,n/a": "row 3, column 2: the value is missing",
    "x,f\n1,2\n2,inf": "row 3, column 2: 'inf' is not a finite number",
    "x,f\n1,2\n2,high": "row 3, column 2: 'high' is not a number",
    "x,f\n1,low\n2,3": "row 2, column 2: 'low' is not a number",
    "1,low\n2,3\n3,4": "row 1, column 2: 'low' is not a number",
    "x,f\n0%,0%\n2,3": "row 2, column 1: '0%' is not a number",
    "—1,—4\n2,3\n3,4": "row 1, column 1: '—1' is not a number",
    ",x,f\n4,1,2\n7,2,3": "column 1 has no header",
    "1,\n2,3\n3,4": "row 1, column 2: the value is missing",
    "x,f\n1,2\nx,f\n2,3": "row 3, column 1: 'x' is not a number",
    "x,f,note\n1,2,good\n2,3,bad": "row 2, column 3: 'good' is not a number",
    "day;f\n2026-01-01;2\n2026-01-02;3": "row 2, column 1: '2026-01-01' is not a number",
    "x,f\n1,2\n2,__import__('os')": "row 3, column 2: .* is not a number",
    "x,f\n1,2\n2,3,5\n3,4": "row 3 has 3 cells.* a decimal comma needs semicolons",
    "x;f\n1;2,5\n2;3.5": "row 2 has '2,5' and row 3 has '3.5': use one decimal mark",
    'x,f\n1,"1,250"\n2,900': "row 2, column 2: the mark in '1,250' may part decimals or thousands",
    "x;f\n1;1.250\n2;900": "row 2, column 2: the mark in '1.250' may part decimals or thousands",
    "x;f\n1;1.250,5\n2;9": "row 2, column 2: .* has a separator of thousands",
    'x,f\n1,"2\n2,3\n3,4\n4,5': "row 2: a quote is not closed",
    "x,f\n1,1e999999999": "row 2, column 2: the number is past the limit",
    "x,f\n": "no row of numbers",
    "": "no row of numbers",
    "1\n2\n3": "two columns or more",
    "PK\x03\x04": "save the table as CSV",
}


@pytest.mark.parametrize("text", FAULTS)
def test_a_fault_is_named(read, text):
    with pytest.raises(InputError, match=FAULTS[text]) as caught:
        read(text)
    assert "t.csv" in str(caught.value) and "\n" not in str(caught.value)


def test_without_a_header_the_variables_are_the_usual_ones(read):
    assert [read(",".join("1" * (d + 1))).variables for d in (1, 3, 4)] == [
        ("x",),
        ("x", "y", "z"),
        ("x1", "x2", "x3", "x4"),
    ]


@pytest.mark.parametrize(
    ("word", "name"),
    [("Temp (°C)", "Temp"), ("flow rate", "flowrate"), ("\x1b[2J", "x"), (r"\input{a}", "inputa"), ("=1+1", "x")],
)
def test_a_header_gives_a_plain_name_and_says_so(read, word, name):
    with pytest.warns(UserWarning, match=f" is {name};") as caught:
        assert read(f"{word},f\n1,2\n2,3").variables == (name,)
    assert str(caught[0].message).isprintable()


def test_vars_renames_the_columns_or_orders_them(read):
    text = "a,b,f\n1,2,3"
    assert rows_of(read(text, "vars=u,v")) == [("1", "2", "3")]
    assert rows_of(read(text, "vars=b,a")) == [("2", "1", "3")]
    with pytest.raises(InputError, match="moves a name"):
        read(text, "vars=b,c")
    with pytest.raises(InputError, match="gives 1 variables, but the table has 2"):
        read(text, "vars=a")


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("f=t", "conflict"),
        ("domain=[0,1]", "the rows of the table are the domain"),
        ("norm=2", "uniform norm alone"),
        ("error=f'-p'", "derivative"),
        ("subject=p(1/2)=f(1/2)", "f has no value at this point"),
        ("weight=1 on [0,3]", "leave out row 2"),
    ],
)
def test_a_key_that_has_no_meaning_for_a_table_is_refused(read, word, cause):
    with pytest.raises(InputError, match=cause):
        read(CLEAN, word)


def test_a_relative_error_names_the_row_where_f_is_0(read):
    with pytest.raises(InputError, match="f is 0 in row 4"):
        read("title\nx,f\n1,2\n2,0", "weight=relative")


def test_too_many_rows_are_refused_before_any_is_read(read, monkeypatch):
    monkeypatch.setattr(limits, "DATA_ROWS", 2000)
    assert len(read("1,2\n" * 2000).data.rows) == 2000
    for text in ("1,2\n" * 2001, "1,2\n1,text\n" * 2000):
        with pytest.raises(InputError, match="past the limit of 2,000 rows"):
            read(text)


def test_a_problem_file_finds_its_table_beside_itself(tmp_path):
    (tmp_path / "t.csv").write_text(CLEAN)
    (tmp_path / "p.toml").write_text('data = "t.csv"\ndegree = 1')
    assert rows_of(read_words([str(tmp_path / "p.toml")]).problem) == ROWS
