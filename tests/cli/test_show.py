import pytest
from harness.command_line import run, written


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_an_exact_result_fills_one_screen():
    assert run("show", written("a.json", "field")).out.splitlines() == [
        "Best approximation to x on {x >= 0, x^2 <= 2} by degree <= 0",
        "",
        "  E = sqrt(2)/2 = 0.707106781186547524400844362104...   proved, exact",
        "      a root of 2*E^2 - 1",
        "",
        "  Best approximant: p = 1/2*sqrt(2)",
        "  Chebyshev polynomial: f - p = x - 1/2*sqrt(2)",
        "",
        "  Extremal signature: 2 points, all on the boundary (proved)",
        "    sign  x        weight",
        "    -     0        0.5",
        "    +     1.41421  0.5",
        "",
        "  Certificate: a.json (verified)",
        "  Accepted by both checkers",
    ]


def test_an_enclosure_calls_its_signature_and_polynomial_approximate():
    out = run("show", written("a.json", "enclosure with padding")).out
    assert "E = 0.5 ± 0.002   proved" in out
    assert "Approximate signature" in out
    assert "Approximant: p ~ 0.001*x + 0.5" in out
    assert "exact" not in out


@pytest.mark.parametrize("flags", [[], ["--latex"], ["--plot", "a.png"]])
def test_nothing_is_shown_of_a_rejected_certificate(flags, tmp_path):
    path = written("a.json")
    path.write_text(path.read_text().replace('"x^2"', '"2*x^2"'))
    done = run("show", path, *flags)
    assert (done.status, done.out) == (1, "")
    assert "rejected" in done.err
    assert not (tmp_path / "a.png").exists()


def test_latex_and_a_picture_join_the_one_json_object(tmp_path):
    record = run("show", written("a.json"), "--latex", "--plot", "a.svg", "--json").json
    assert record["latex"].strip() == run("show", "a.json", "--latex").out.strip()
    assert "<svg" in (tmp_path / record["plot"]).read_text()


@pytest.mark.parametrize("words", [[], ["a.json", "a.json"], ["."], ["b.json"], ["a.json", "--plot", "no/a.png"]])
def test_a_bad_path_is_bad_input(words):
    written("a.json")
    assert run("show", *words).status == 2
