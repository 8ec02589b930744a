"""The script that builds the archive and its index, on a few entries in a folder of their own."""

import shutil
from collections import Counter
from fractions import Fraction

import pytest
from harness.archive_script import archive, lines_in

import certify
from certify.present.location import Location

FACE = "x1>=0, x2>=0, x3>=0, x1+x2+x3=1"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    assert archive.main(["build", "--out", str(folder), "--jobs", "1", "[bs]*[lx]-1-1-1.json"]) == 0
    return folder


@pytest.fixture
def folder(built, tmp_path):
    return shutil.copytree(built, tmp_path / "archive")


def index(folder):
    return (folder / "README.md").read_text("utf-8")


def test_the_archive_has_its_stated_entries_and_tries_hard_on_the_stated_ones():
    tasks = archive.entries()
    assert Counter(len(task.k) for task in tasks) == {3: 147, 4: 36, 5: 12, 6: 1, 7: 1, 8: 1}
    assert len(archive.entries_by_name()) == 198
    assert sum(map(archive.in_paper, tasks)) == 21
    assert Counter(len(task.k) for task in tasks if task.exact) == {3: 21, 4: 3, 5: 3, 6: 1, 7: 1, 8: 1}


def test_build_writes_the_index_that_index_writes_and_its_lines_determine_it(folder):
    text = index(folder)
    (folder / "README.md").unlink()
    assert archive.main(["index", "--out", str(folder)]) == 0
    assert index(folder) == text == archive.index_text(lines_in(text))
    assert sorted(lines_in(text)) == ["ball-1-1-1.json", "simplex-1-1-1.json"]
    line = lines_in(text)["simplex-1-1-1.json"]
    assert line.value.startswith("0.01388888888888888888888888") and (line.points, line.paper) == ("7", "yes")
    assert (line.form, line.place) == ("`1/72`", "proved")
    assert lines_in(text)["ball-1-1-1.json"].form == "`sqrt(3)/9`"
    assert "No certificate is here for 196 more." in text and text.count("| missing |") == 196


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        (lambda folder: (folder / "ball-2-1-1.json").write_text("{}"), 1, "ball-2-1-1.json is rejected"),
        (lambda folder: (folder / "ball-1-1-1.json").rename(folder / "ball-2-1-1.json"), 2, "another problem"),
        (lambda folder: (folder / "ball-1-1-1.json").rename(folder / "other.json"), 2, "neither an entry"),
    ],
)
def test_a_file_that_does_not_belong_leaves_the_index_as_it_was(change, status, message, folder, capsys):
    before = index(folder)
    change(folder)
    assert archive.main(["index", "--out", str(folder)]) == status
    assert message in capsys.readouterr().err and index(folder) == before


def test_a_name_that_is_no_entry_is_refused(tmp_path, capsys):
    assert archive.main(["build", "--out", str(tmp_path), "ball-1-1.json"]) == 2
    assert "no entry matches" in capsys.readouterr().err


def test_an_entry_without_its_digits_fails_the_build(folder):
    assert archive.main(["build", "--out", str(folder), "--timeout", "0.001", "simplex-4-2-1.json"]) == 3


@pytest.mark.parametrize(
    ("location", "cell"),
    [
        (Location("face", "proved", None, 7, 0), "proved"),
        (Location("face", "holds", 31, 7, 0), "holds to 30 digits"),
        (Location("face", "holds", 29, 7, 0), "not decided"),
        (Location("face", "not all there", None, 7, 0), "not decided"),
        (Location("face", "not all there", None, 7, 2), "2 elsewhere"),
        (Location("constraints", "proved", None, 7, 0), "not decided"),
        (None, "not decided"),
    ],
)
def test_a_place_is_claimed_only_as_far_as_it_is_proved(location, cell):
    assert archive._place(location) == cell


def test_the_summary_keeps_the_kinds_apart_and_a_signature_elsewhere_refutes_nothing():
    places = {
        "ball-1-1-1.json": "proved",
        "ball-2-1-1.json": "holds to 30 digits",
        "ball-3-1-1.json": "holds to 30 digits",
        "simplex-2-1-1.json": "not decided",
        "simplex-3-1-1.json": "4 elsewhere",
        "cross-polytope-4-1-1.json": "4 elsewhere",
    }
    text = archive.index_text({name: archive.Line(f"k of {name}", place=place) for name, place in places.items()})
    assert "| ball: on the sphere | 3 | 1 | 2 | 0 | 0 |\n| simplex: on the face | 2 | 0 | 0 | 1 | 1 |" in text
    assert "has points off the face for k of simplex-3-1-1.json." in text
    assert "The archive holds no counterexample." in text


@pytest.mark.parametrize(("domain", "whole"), [("sphere", "ball-1-1-1.json"), (FACE, "simplex-1-1-1.json")])
def test_a_counterexample_is_an_upper_bound_strictly_below_the_domains_lower_bound(domain, whole, folder):
    result = certify.solve(k=(1, 1, 1), domain=domain, exact=False)
    name = result.save(folder).name
    assert archive.main(["index", "--out", str(folder)]) == 0
    lines = lines_in(index(folder))
    assert lines[name].place.endswith(": no counterexample") and "is false" not in index(folder)

    # No counterexample is known, so the domain's bound is made up.
    assert archive.line_of(name, result, {whole: result.upper}.get) == lines[name]
    lines[name] = archive.line_of(name, result, {whole: result.upper + Fraction(1, 10**99)}.get)
    assert f"**A conjecture is false.** E is strictly smaller on the sphere or the face for (1,1,1) in [{name}]" in (
        archive.index_text(lines)
    )


@pytest.mark.parametrize("keys", [{"domain": "sphere", "degree": 3}, {"domain": f"{FACE}, x1<=1/2"}])
def test_a_smaller_error_for_another_problem_is_not_compared(keys):
    result = certify.solve(k=(1, 1, 1), exact=False, digits=3, **keys)
    with pytest.raises(certify.InputError, match="neither an entry"):
        archive.line_of("small.json", result, lambda name: Fraction(1))
