"""Problem files as editors and shells save them, and the worked examples."""

import codecs
from pathlib import Path

import pytest

from certify import solve
from certify.errors import InputError
from certify.reading import read_words
from certify.reading.words import word_keys

EXAMPLES = Path(__file__).parents[2] / "examples"
TEXTS = {
    "p.toml": '# Problème\nF = "x² · y"\nDomain = [[0.1, 1_000.5], [-1e-400, 1]]\ndigits =\N{NO-BREAK SPACE}40\n',
    "p.JSON": '{\n"F": "x² · y",\n"Domain": [[0.1, 1000.5], [-1e-400, 1]],\n"digits": 40, "degree": null\n}\n',
}


@pytest.fixture
def read(tmp_path):
    def read(name, data, *words, extra=frozenset()):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_words([str(tmp_path / name), *words], extra)

    return read


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_is_read_exactly_however_it_was_saved(read, name, newline, encoding):
    expected = read_words(["f=x^2*y", "domain=[1/10,2001/2]x[-1/10^400,1]", "digits=40"])
    assert read(name, TEXTS[name].replace("\n", newline).encode(encoding)) == expected


@pytest.mark.parametrize("k", ["[2, 1]", '"2,1"', '"2 1"', '["2", "1"]', "[2.0, 1]"])
def test_k_is_a_list_or_text(read, k):
    assert read("p.toml", f'[problem]\nk = {k}\ndomain = "B"') == read_words(["k=2,1", "domain=ball"])


def test_words_override_the_file(read):
    text = 'k = [2, 1]\ndomain = "ball"\ndigits = 9\nP = "x1"'
    assert read("p.toml", text, "f=x^3", "domain=S") == read_words(["f=x^3", "domain=simplex", "digits=9"])
    assert str(read("p.toml", text, extra=frozenset({"P", "let"})).candidate.polynomial) == "x1"


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("p.toml", "", "empty"),
        ("p.toml", "k = 2,1,1", "write k as a list"),
        ("p.toml", "digits = 0,5", "decimal comma"),
        ("p.toml", 'f = "0,5*x"\ndomain = "B"', "decimal comma"),
        ("p.toml", "domain = ball", "put text in quotes"),
        ("p.toml", "domain = “ball”", "straight quotes"),
        ("p.toml", 'domain = "x \\le 1"', "double each backslash"),
        ("p.toml", 'f = "\\frac{1}{2}"\ndomain = "B"', "double its backslash"),
        ("p.toml", "k = 1\nK = 2", "given twice"),
        ("p.toml", 'domian = "B"', "did you mean domain"),
        ("p.toml", "```toml\nk = 1\n```", "backticks"),
        ("p.toml", codecs.BOM_UTF16_LE + b"k\0 ", "cut short"),
        pytest.param("p.toml", "k = " + "[" * 5000, "nested past the limit", id="deep"),
        pytest.param("p.toml", "#" * 1_000_001, "past the limit", id="long"),
        ("p.json", '{"k": 1, "k": 2}', "given twice"),
        ("p.json", '{"k": [1],}', "remove the comma"),
        ("p.json", '// note\n{"k": 1}', "no comments"),
        ("p.json", "[2, 1, 1]", "one object"),
        ("p.json", '{"k": 1, "domain": [0, NaN]}', "must be finite"),
        ("p.json", '{"problem": {}, "claim": {}}', "certificate"),
        ("p.txt", "k = 1", "must end in .toml or .json"),
    ],
)
def test_a_fault_is_named(read, name, data, cause):
    with pytest.raises(InputError) as error:
        read(name, data)
    assert cause in str(error.value).replace(name, "")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="cannot read .*absent.toml"):
        read_words([str(tmp_path / "absent.toml")])


ERRORS = {
    "simplex.toml": 0.00268850905813468144,
    "zolotarev.toml": 14641 / 80000,
    "annulus.toml": 3 / 8,
    "two-intervals.json": 9 / 128,
    "interpolation.toml": 3 - 2 * 2**0.5,
    "residual.toml": 64 / 1025,
    "hexagon.toml": 27 / 2048,
    "sine-kernel.toml": 3.238202017408980e-9,
}


@pytest.mark.parametrize("name", ERRORS)
def test_an_example_gives_its_error(name):
    result = solve(**word_keys([str(EXAMPLES / name)]), exact=False)
    assert result.status == "enclosed"
    assert float(result.upper) == pytest.approx(ERRORS[name], rel=1e-14, abs=0)


def test_every_example_has_its_error():
    assert {path.name for path in EXAMPLES.iterdir()} == {*ERRORS, "tour.ipynb", "drag.csv"}
