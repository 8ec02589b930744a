import io
import sys
import threading
from argparse import Namespace

import pytest

from certify.cli import console


class Screen(io.StringIO):
    def __init__(self, terminal):
        super().__init__()
        self.terminal, self.painted = terminal, threading.Event()

    def isatty(self):
        return self.terminal

    def write(self, text):
        count = super().write(text)
        if "solving" in text:
            self.painted.set()
        return count


@pytest.mark.parametrize(("terminal", "quiet", "shown"), [(True, False, True), (True, True, False), (False,) * 3])
def test_progress_shows_as_plain_text_on_a_terminal_only(monkeypatch, terminal, quiet, shown):
    monkeypatch.setattr(console, "PROGRESS_DELAY", 0)
    monkeypatch.setattr(sys, "stderr", screen := Screen(terminal))
    monkeypatch.setenv("TERM", "xterm")
    with console.progress(Namespace(quiet=quiet, verbose=False)) as report:
        report("solving [/bold]")
        screen.painted.wait(60 if shown else 0.3)
    assert "solving [/bold]" in screen.getvalue() if shown else screen.getvalue() == ""


def test_what_a_library_prints_stays_off_standard_output(capsys):
    with console.progress(Namespace(quiet=False, verbose=True)) as report:
        report("refining")
        print("chatter")
    out, err = capsys.readouterr()
    assert out == ""
    assert err.endswith("s] refining\nchatter\n")
