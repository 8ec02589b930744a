import os
import pkgutil
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import pytest
import sympy
from harness.command_line import written

import certify


def test_no_submodule_can_hide_a_public_name():
    assert not {module.name for module in pkgutil.iter_modules(certify.__path__)} & set(certify.__all__)
    assert all(callable(getattr(certify, name)) for name in ("solve", "verify", "check", "relax", "table"))


def test_the_manual_states_the_whole_public_surface():
    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text("utf-8")
    assert all(re.search(rf"`(certify\.)?{name}\b", manual) for name in certify.__all__)


def test_importing_the_package_loads_no_library():
    code = "import certify, sys; print(*{'flint', 'numpy', 'sympy', 'mpmath', 'rich'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""


def test_solving_prints_nothing_writes_nothing_and_leaves_precision_alone(tmp_path, monkeypatch, capfd, recwarn):
    monkeypatch.chdir(tmp_path)
    x, y = sympy.symbols("x y")
    with flint.ctx.workprec(77), mpmath.workdps(11):
        result = certify.solve(f=x**2 * y, domain=[x**2 + y**2 <= 1], digits=50)
        assert result.lower <= Fraction(1, 4) <= result.upper
        assert abs(result.value - 0.25) < 1e-50
        assert (result.status, result.exact) == ("exact", sympy.Rational(1, 4))
        assert sympy.expand(result.polynomial + result.approximant) == x**2 * y
        assert all(abs(a**2 + b**2 - 1) < 1e-50 for a, b in (atom.point for atom in result.signature))
        assert (flint.ctx.prec, mpmath.mp.dps) == (77, 11)
    assert (capfd.readouterr(), os.listdir(), list(recwarn)) == (("", ""), [], [])
    assert certify.verify(result.save("proof.json")).exact == result.exact


def test_a_verdict_is_true_only_if_optimal():
    assert certify.check(k=2, domain="[-1,1]", P="x1^2 - 1/2")
    verdict = certify.check(k=2, domain="[-1,1]", P="x1^2")
    assert (bool(verdict), verdict.verdict) == (False, "not optimal")


@pytest.mark.parametrize("keys", [{"domian": "ball"}, {"exact": "yes"}, {"solver": "mosek"}, {"digits": 0}, {"P": "x"}])
def test_bad_input_is_a_value_error(keys):
    with pytest.raises(ValueError, match=next(iter(keys))) as caught:
        certify.solve(k=(2, 1), domain="ball", **keys)
    assert caught.type is certify.InputError


def test_verify_tells_a_bad_certificate_from_a_bad_path(tmp_path):
    path = written(tmp_path / "a.json")
    assert isinstance(certify.verify(path), certify.Result)
    path.write_text("{")
    with pytest.raises(certify.Rejected, match="not JSON"):
        certify.verify(path)
    for bad in (tmp_path / "missing.json", tmp_path, 3):
        with pytest.raises(certify.InputError):
            certify.verify(bad)
