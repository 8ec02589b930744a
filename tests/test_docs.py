"""The examples in the manual run as printed, page by page, in a folder that holds a copy of examples/.

In a `console` block, each `$ certify ...` or `$ python -m certify ...` must succeed, or end with `# exit N`, and the
lines shown below it must appear in order, those of standard error first, where `...` stands for anything. A `python`
block is run, as a doctest if it has prompts. Other blocks and other commands are not run.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from harness.command_line import run

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^ *```(console|python)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
PROGRAM = re.compile(r"(\S*/)?(python3? -m )?certify(?= |$)", re.MULTILINE)
QUOTED = re.compile(r""""[^"$`]*"|'[^']*'""")
SHELL_SYNTAX = re.compile(r"[<>|&;$`*?(){}~]")
PAGES = [
    page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if BLOCK.search(page.read_text("utf-8"))
]


def missing_line(shown, output):
    """Return the first of the lines shown that the output lacks, after those before it."""
    lines = (" ".join(line.split()) for line in output.splitlines())
    for line in (" ".join(line.split()) for line in shown.splitlines()):
        pattern = ".*".join(map(re.escape, line.split("...")))
        if line not in ("", "...") and not any(re.fullmatch(pattern, candidate) for candidate in lines):
            return line
    return None


def run_command(words):
    """Return the status and all the output. A shell and a new process are started only for the shell's own syntax."""
    if not SHELL_SYNTAX.search(QUOTED.sub("", words)):
        done = run(*shlex.split(words, comments=True))
        return done.status, done.err + done.out
    line = f"{shlex.quote(sys.executable)} -X utf8 -m certify{words}"
    done = subprocess.run(line, shell=True, capture_output=True, encoding="utf-8")
    return done.returncode, done.stderr + done.stdout


def run_console(block):
    for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        if program := PROGRAM.match(command):
            status, output = run_command(command[program.end() :])
            expected = re.search(r"# exit (\d+)$", command)
            assert status == (int(expected[1]) if expected else 0), f"$ {command}\n{output}"
            assert missing_line(shown, output) is None, f"$ {command}\n{output}"


def run_python(block, names):
    if ">>>" not in block:
        exec(block, names)
        return
    test = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(test, clear_globs=False).failed == 0
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_as_printed(page, tmp_path, monkeypatch):
    if (ROOT / "examples").is_dir():
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            run_console(textwrap.dedent(block))
        else:
            run_python(textwrap.dedent(block), names)


def test_a_wrong_or_misplaced_line_is_noticed():
    output = "E = 0.1234...   proved\nfirst\nsecond\n"
    assert missing_line("E = 0.12... proved\n...\nsecond", output) is None
    assert missing_line("E = 0.13... proved", output) == "E = 0.13... proved"
    assert missing_line("second\nfirst", output) == "first"
