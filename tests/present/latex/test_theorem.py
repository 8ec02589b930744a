import hashlib
import re
import shutil
import subprocess
from fractions import Fraction

import pytest
from cases.specimens import VALID

import certify
from certify import InputError, Result

LONG = "1234567890" * 9
PROBLEMS = {
    "orbits": {"k": (2, 2, 1), "domain": "ball", "digits": 100},
    "wide table": {"f": "alpha_long*beta_longer*gamma_longest*delta_extra", "domain": "cube"},
    "taken letters": {"f": "E*P + f^2*p", "domain": "ball"},
    "long numbers": {"f": f"x^3/{LONG}", "domain": f"[0, 1.{LONG}]"},
    "long f": {"f": "(x + 1/3)^14", "degree": 2, "domain": "[-1,-1/2] or [0,1/4] or [1/3,1/2] or [2/3,1]"},
    "far": {"f": "x^4", "domain": "[1e9, 1e9 + 1]", "interpolate": "(1e9)"},
}


@pytest.fixture(scope="module")
def results():
    solved = {name: certify.solve(exact=False, **keys) for name, keys in PROBLEMS.items()}
    return solved | {name: Result.from_certificate(specimen.data) for name, specimen in VALID.items()}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("preamble", ["{amsart}", r"[12pt]{amsart}\newtheorem{theorem}{Theorem}[section]"])
def test_every_kind_of_theorem_compiles_within_the_margins(results, tmp_path, preamble):
    body = "".join(result.latex() for result in results.values())
    (tmp_path / "a.tex").write_text(rf"\documentclass{preamble}\begin{{document}}{body}\end{{document}}", "ascii")
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
    assert "Overfull \\hbox" not in done.stdout


def test_the_bounds_shown_are_proved_and_the_certificate_is_cited(results):
    for result in results.values():
        latex = result.latex()
        assert hashlib.sha256(result.certificate).hexdigest() in latex
        bounds = re.findall(r"&\\([gl])e ([\d.]+?)(?: \\cdot 10\^\{(-?\d+)\})?[,.]\s", latex)
        assert len(bounds) == (0 if result.status == "exact" else 2 - (result.status == "short"))
        for side, mantissa, power in bounds:
            bound = Fraction(f"{mantissa}e{power or 0}")
            assert bound <= result.lower if side == "g" else bound >= result.upper


def test_what_is_approximate_stays_outside_the_theorem(results):
    theorem, rest = results["orbits"].latex().split(r"\end{theorem}")
    assert "signature" not in theorem
    assert r"p \approx" in rest
    assert re.search(r"only on the sphere, so the least error there agrees with \$E\$ to 10\d digits", rest)


def test_an_exact_theorem_has_the_value_the_polynomial_and_the_signature(results):
    theorem = results["field"].latex().split(r"\end{theorem}")[0]
    assert r"E = \frac{\sqrt{2}}{2} = 0.707106781186547524400844362104\ldots" in theorem
    assert r"f - p = x - \frac{1}{2} \sqrt{2}" in theorem
    assert "An extremal signature has 2 points, all on the boundary." in theorem


def test_letters_that_variables_have_taken_are_not_used_again(results):
    assert r"\mathcal{E} = \min_\psi \max_\Omega |\varphi - \psi|" in results["taken letters"].latex()


def test_no_theorem_is_typeset_from_nothing(results):
    with pytest.raises(InputError, match="nothing was proved"):
        Result(results["exact"].problem, None, None).latex()
