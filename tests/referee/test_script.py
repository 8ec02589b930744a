"""The script as a referee runs it: with nothing installed, on files and folders."""

import ast
import os
import shutil
import sys

import pytest
from cases.specimens import VALID
from referee.checkers import SCRIPT, by_script, run_script


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "below.json").mkdir()
    (tmp_path / "one.json").write_bytes(VALID["exact"].data)
    (tmp_path / "below.json" / "two.JSON").write_bytes(VALID["nearby"].data)
    (tmp_path / "notes.txt").write_text("not a certificate")
    return tmp_path


def test_it_imports_the_standard_library_alone():
    files = [SCRIPT, *(SCRIPT.parent / "standalone").rglob("*.py")]
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text()))]
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert "fractions" in modules
    assert {module.split(".")[0] for module in modules} <= {"standalone", *sys.stdlib_module_names}


def test_a_copy_of_the_script_alone_says_how_to_get_the_checker(folder):
    run = run_script(folder, script=shutil.copy(SCRIPT, folder))
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1) and "`certify checker`" in run.stderr


def test_no_file_beside_the_script_stands_in_for_the_standard_library(folder):
    shutil.copytree(SCRIPT.parent / "standalone", folder / "standalone")
    (folder / "fractions.py").write_text("raise SystemExit(3)")
    assert run_script(folder / "one.json", script=shutil.copy(SCRIPT, folder)).returncode == 0


def test_a_folder_means_every_json_file_below_it(folder):
    run = run_script(folder)
    assert (run.returncode, run.stderr, run.stdout.count(": valid\n")) == (0, "", 2)


def test_one_rejected_file_gives_status_1_and_the_others_are_still_checked(folder):
    run = run_script(folder / "notes.txt", folder / "one.json")
    assert (run.returncode, run.stderr) == (1, "")
    assert "notes.txt: REJECTED: the file is not JSON" in run.stdout and "one.json: valid" in run.stdout


@pytest.mark.parametrize(
    "words", [["one.json", "absent.json"], ["empty"], [""], ["x" * 5000], [], [".", "--seconds=0"]]
)
def test_bad_arguments_give_status_2_before_any_file_is_checked(folder, words):
    (folder / "empty").mkdir()
    run = run_script(*words, cwd=folder)
    assert (run.returncode, run.stdout) == (2, "")
    assert "error: " in run.stderr and "Traceback" not in run.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs pipes and links")
def test_a_pipe_or_a_broken_link_is_rejected_unopened(tmp_path):
    os.mkfifo(tmp_path / "pipe.json")
    (tmp_path / "link.json").symlink_to("absent")
    run = run_script(tmp_path, tmp_path / "link.json")
    assert (run.returncode, run.stdout.count("REJECTED: it is not a regular file")) == (1, 3)


@pytest.mark.skipif(os.name != "posix", reason="needs a file name with control characters")
def test_neither_a_name_nor_a_key_can_write_a_line_of_the_output(tmp_path):
    text = VALID["exact"].data.replace(b'"version"', b'"\\n\\u001b[2Kx.json: valid": 0, "version"')
    (tmp_path / "a\n\x1b[1A.json").write_bytes(text)
    output = run_script(tmp_path).stdout
    assert "REJECTED: unknown key" in output and output.count("\n") == 1 and "\x1b" not in output


@pytest.mark.skipif(os.name != "posix", reason="needs SIGPIPE")
def test_a_closed_pipe_ends_it_quietly(folder):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as output, open(folder / "errors", "wb") as errors:
        run = run_script(folder, capture_output=False, stdout=output, stderr=errors)
    assert run.returncode != 0 and (folder / "errors").read_text() == ""


def test_an_exact_theorem_in_words():
    assert by_script(VALID["field"].data).text.splitlines() == [
        "Let f = x, and let D be the set of real (x)",
        "  with x >= 0 and 2 - x^2 >= 0",
        "Let E be the infimum of sup |f - p| on D, over the real polynomials p",
        "  of degree at most 0",
        "Then 0.7 <= E <= 0.71",
        "Exactly, E = 1/2*_a",
        "  where _a is the root of _a^2 - 2 in [1, 2]",
        "The minimal polynomial of E has the coefficients [2, 0, -1], leading one first",
    ]


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("union", "  or with -x - 1/2 >= 0 and 1 + x >= 0"),
        ("nearby", "  with x^2 + y^2 - 3 = 0"),
        ("least", "  of degree at most 1 whose coefficients of degree 1 sum to zero"),
        ("interpolation", "  that equal f at (2)"),
        ("upper bound alone", "Then E <= 0.5"),
        ("lower bound alone", "Then 0.5 <= E"),
    ],
)
def test_the_words_state_each_part_of_the_problem_and_only_what_is_proved(name, line):
    assert line in by_script(VALID[name].data).text.splitlines()
