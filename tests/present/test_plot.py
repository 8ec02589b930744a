import os
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from cases.specimens import VALID
from matplotlib.figure import Figure
from matplotlib.text import Text

import certify
from certify import InputError, Result
from certify.present.plot import curve, maps
from certify.present.plot.domain import first_hits, points_on
from certify.present.plot.scene import Scene


@pytest.fixture(autouse=True)
def coarse(monkeypatch):
    monkeypatch.setattr(maps, "PIXELS", 60)


def specimen(name):
    return Result.from_certificate(VALID[name].data)


def scene_for(result=None, **keys):
    result = result or certify.solve(exact=False, **keys)
    return Scene(result)


def marks(figure, kind):
    return [
        tuple(xy) for axes in figure.axes for line in axes.lines if line.get_label() == kind for xy in line.get_xydata()
    ]


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF"), ("svg", b"<?xml")])
def test_each_format_is_written_the_same_whatever_the_callers_settings(tmp_path, suffix, start):
    first = specimen("family").plot(tmp_path / f"a.{suffix}").read_bytes()
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        assert specimen("family").plot(tmp_path / f"b.{suffix}").read_bytes() == first
        assert matplotlib.rcParams["font.size"] == 30
    assert first.startswith(start)


@pytest.mark.parametrize("name", ["union", "interpolation", "split", "nearby", "zero", "no directions"])
def test_odd_problems_are_drawn_without_a_warning(tmp_path, recwarn, caplog, name):
    assert specimen(name).plot(tmp_path / "a.svg").stat().st_size > 5000
    assert (list(recwarn), caplog.text) == ([], "")


def test_what_cannot_be_drawn_is_explained_and_nothing_is_written(tmp_path):
    for result, name, cause in [
        (specimen("exact"), "a.jpg", "must end in .png"),
        (specimen("lower bound alone"), "a.png", "no approximant"),
        (certify.solve(k=(1, 1, 1, 1), domain="ball", exact=False), "a.png", "the boundary in three"),
    ]:
        with pytest.raises(InputError, match=cause):
            result.plot(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_far_curve_of_high_degree_equioscillates():
    figure = curve.draw(scene_for(f="x^12", domain="[1e20, 1e20 + 1]"))
    (line,) = (line for line in figure.axes[-1].lines if line.get_gid() == "error")
    x, y = line.get_data()
    assert np.allclose(y, np.cos(12 * np.arccos(2 * x - 1)), atol=1e-9)
    assert [len(marks(figure, sign)) for sign in "+-"] == [7, 6]
    assert figure.axes[-1].get_xlabel() == "$x - 100000000000000000000$"


def test_an_error_that_is_huge_between_the_pieces_is_still_accurate():
    scene = scene_for(f="x^8", domain="[-1, -0.9999] or [0.9999, 1]")
    assert np.allclose(scene.error(scene.points), scene.signs, atol=1e-6)


def test_the_cloud_of_a_curve_lies_on_it_all_around():
    scene = scene_for(specimen("nearby"))
    points = scene.placed(points_on(scene.pieces[0], 2))
    assert np.allclose((points**2).sum(axis=1), 3)
    assert np.diff(np.sort(np.arctan2(*points.T))).max() < 0.05


def test_interior_points_are_marked_and_every_point_is_shown():
    scene = scene_for(f="x^2 + y^2 + z^2 + x*y*z", degree=0, domain="ball")
    figure = maps.draw_solid(scene)
    assert np.allclose(marks(figure, "interior"), 0)
    assert len(marks(figure, "interior")) == len(marks(figure, "-")) > 0
    assert len(marks(figure, "+")) >= (scene.signs > 0).sum()
    depths, faces = first_hits(scene.pieces, np.array([[0.6, 0, 0], [1.1, 0, 0]]), np.array([0, 0, 1]))
    assert (depths[0], list(faces)) == (pytest.approx(0.8), [0, -1])


def test_the_face_of_the_simplex_is_a_triangle():
    figure = maps.draw_solid(scene_for(k=(1, 1, 1), domain="simplex"))
    corners = [(0, 0), (0.5, 0.866), (0.5, 0.289), (1, 0)]
    assert {(round(x, 3), round(y, 3)) for x, y in marks(figure, "+")} == set(corners)


def test_drawing_is_silent_and_needs_no_backend_of_the_environment(tmp_path):
    (tmp_path / "a.json").write_bytes(VALID["exact"].data)
    words = [sys.executable, "-m", "certify", "show", "a.json", "--plot", "a.pdf", "--quiet"]
    done = subprocess.run(words, cwd=tmp_path, env=os.environ | {"MPLBACKEND": "inline"}, capture_output=True)
    assert (done.returncode, done.stderr, len(done.stdout.splitlines())) == (0, b"", 1)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_figure_shows_inline_and_leaves_the_settings_alone():
    before = dict(matplotlib.rcParams.copy().items())
    figure = specimen("exact").plot()
    assert isinstance(figure, Figure) and figure._repr_png_().startswith(b"\x89PNG")
    assert [line.get_label() for line in figure.axes[0].lines] == ["$f$", "$p$"]
    assert dict(matplotlib.rcParams.copy().items()) == before


def test_given_axes_get_the_error_and_the_others_stay_empty():
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert specimen("exact").plot(ax=right) is figure
    assert (marks(figure, "+"), marks(figure, "-")) == ([(-1, 1), (1, 1)], [(0, -1)])
    assert not left.lines and r"$x^{2}$ on $[-1, 1]$" in right.get_title()
    for arguments in ({"ax": figure}, {"path": "a.png", "ax": left}, {"path": left}):
        with pytest.raises(InputError, match="ax"):
            specimen("exact").plot(**arguments)


def test_an_absolute_value_keeps_its_bars_in_the_title():
    figure = certify.solve(f="abs(x)", domain="[-1,1]", degree=2, exact=False).plot()
    assert "|x|" in "".join(text.get_text() for text in figure.findobj(Text))
