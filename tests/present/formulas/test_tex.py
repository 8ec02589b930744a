import pytest

from certify.present.formulas.notation import name_tex, tex
from certify.present.latex.lines import broken, width


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("1/2*x^12 - 3", r"\frac{1}{2} x^{12} - 3"),
        ("(3*sqrt(2) + 6)/4*x", r"\frac{1}{4} (3 \sqrt{2} + 6) x"),
        ("1.25...e-20", r"1.25\ldots \cdot 10^{-20}"),
    ],
)
def test_formulas_are_translated(text, latex):
    assert tex(text) == latex


def test_names_stay_text_and_stay_different():
    names = ["x1", "x_1", "x01", "sqrt", "sym", "alpha", "a1e5", "a_1e5", "input", "e5"]
    written = [name_tex(name) for name in names]
    assert [tex(name) for name in written] == written
    assert len(set(written)) == len(names)
    assert written[:2] == ["x_{1}", r"\mathit{x\_1}"]


def test_lines_break_outside_brackets_if_they_can_and_lose_nothing():
    formula = " + ".join(["12345 (x + y)"] * 6) + r" - 7 (" + " + ".join(["x"] * 30) + r") + \frac{1 + x}{2}"
    lines = broken(formula, 14)
    assert " ".join(lines) == formula
    assert all(width(line) <= 14 and line.count("{") == line.count("}") for line in lines)
    assert lines[0].endswith(")")
    assert broken("1" * 100, 14) is None
