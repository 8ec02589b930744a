import shutil
import subprocess
from fractions import Fraction

import pytest
from cases.rows import near, row

from certify.sweep.latex import table_latex
from certify.sweep.request import partitions

ODD_ROWS = [
    row((1, 1, 1), "1/72", "1/72", exact=True),
    near((2, 1, 1), "0.0025"),
    row((3, 1, 1), error=r"\input{lost} 100%"),
    row((2, 2, 1), None, "0.00047", shortfall="no lower bound"),
    row((4, 1, 1), "0.0001", "0.00014", shortfall="no digits"),
    near((3, 2, 1), "1.23456789e-15"),
]


def sweep_of(domain, d, degrees):
    """Return rows of every width: exact, truncated, and with a radius."""
    rows = []
    for i, k in enumerate(k for n in degrees for k in partitions(n, d, n)):
        value = Fraction(1 + i % 5, (3, 3, 2, 7, 3, 3, 3)[i % 7] * 10 ** sum(k))
        rows.append(near(k, value, domain=domain) if i % 3 else row(k, value, value, domain, exact=True))
    return rows


def test_each_kind_of_cell_says_what_is_proved():
    latex = table_latex(ODD_ROWS)
    for cell in (r"$1.38888{\ldots}{}^{\dagger}$", r"$2.5 \pm 3 \cdot 10^{-31}$", "& ---", r"$\le 4.7{}^{\ast}$"):
        assert cell in latex
    assert r"$1.23456{\ldots} \cdot 10^{-11}$" in latex
    assert r"$n = 4$ ($\times 10^{-3}$)" in latex
    assert "lost" not in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_long_and_wide_tables_compile_under_amsart_within_the_page(size, tmp_path):
    rows = ODD_ROWS + sweep_of("ball", 3, [*range(3, 14), 24]) + sweep_of("cross-polytope", 5, range(5, 11))
    rows += [each for d in range(1, 9) for name in ("sphere", "hypercube") for each in sweep_of(name, d, [8])]
    latex = table_latex(rows)
    assert latex.count("$ & ") - latex.count("$ & $(") - latex.count("$ & &") == len(rows)
    (tmp_path / "t.tex").write_text(rf"\documentclass[{size}]{{amsart}}\begin{{document}}{latex}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout and "too large" not in done.stdout, done.stdout
