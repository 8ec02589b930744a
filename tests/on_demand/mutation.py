"""Mutation testing of both checkers, on demand. It needs coverage.py and `fork`.

The tests run once, to learn their times and the lines that each reaches. Then for each mutant a forked child swaps the
code of one function, and runs the tests that reach the changed line until one fails. The survivors are printed, one on
each line. Given a file that holds such lines, only those are tried again.
"""

import argparse
import functools
import gc
import os
import resource
import signal
import sys
import time
from collections import Counter, defaultdict
from multiprocessing import get_context
from pathlib import Path
from types import FunctionType

import coverage
import hypothesis
import pytest
from _pytest.runner import runtestprotocol
from mutants import ONLY_REJECT, mutants

import certify

HERE, PACKAGE = Path(__file__).absolute().parents[1], Path(certify.__file__).parent
TRUSTED = [
    *(path for folder in ("checker", "problem") for path in sorted((PACKAGE / folder).rglob("*.py"))),
    *sorted((HERE.parent / "certificates" / "standalone").rglob("[a-z]*.py")),
]
TESTS = ("checker", "problem", "enclosures", "referee", "present/formulas/test_description.py")
LEFT_OUT = "under_a_cap or given_up or test_schema or test_flint or test_advice or test_agreement or passes_without"
CACHE, PARENT = type(functools.cache(len)), os.getpid()


def run(item):
    reports = runtestprotocol(item, log=False)
    assert not any(report.failed for report in reports), f"{item.nodeid} fails"


def place(code):
    """Return what tells a function's code from all others."""
    return code.co_filename, code.co_firstlineno, max(at for at in code.co_positions() if None not in at)


class Campaign:
    """A plugin that takes the place of pytest's own loop."""

    def __init__(self, chosen, seconds):
        self.chosen, self.seconds = chosen, seconds
        self.durations, self.reaching, self.functions = {}, defaultdict(list), defaultdict(list)
        self.killers = []  # The tests that ended the last mutants may well end the next one.

    def pytest_runtestloop(self, session):
        self.caches = [each for each in gc.get_objects() if isinstance(each, CACHE) and self.is_trusted(each)]
        self.survey(session.items)
        for function in (each for each in gc.get_objects() if isinstance(each, FunctionType)):
            if self.is_trusted(function):
                self.functions[place(function.__code__)].append(function)
        gc.freeze()  # A collection would make each child copy all of its parent's memory.
        counts = Counter()
        for mutant in self.chosen:
            counts[outcome := self.trial(mutant)] += 1
            if outcome in ("survived", "not reached"):
                print(mutant.label, flush=True)
            print(f"{counts.total()} of {len(self.chosen)}: {dict(counts)}", end="\r", file=sys.stderr, flush=True)
        print(file=sys.stderr)
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        """A child has its answer at the first failure. To describe that would take longer than most tests."""
        if call.excinfo and os.getpid() != PARENT:
            os._exit(1)

    def is_trusted(self, function):
        return str(function.__module__).startswith(("certify.checker", "certify.problem", "standalone."))

    def clear_caches(self):
        for cache in self.caches:
            cache.cache_clear()

    def survey(self, items):
        """Learn each test's time and lines. A line's tests take turns, so that each test function gets its share."""
        paths = {str(mutant.path) for mutant in self.chosen}
        tracer = coverage.Coverage(data_file=None, config_file=False, include=paths)
        with tracer.collect():
            for number, item in enumerate(items):
                self.clear_caches()
                tracer.switch_context(str(number))
                start = time.perf_counter()
                run(item)
                self.durations[item] = time.perf_counter() - start
        self.clear_caches()
        for path in paths:
            for line, numbers in tracer.get_data().contexts_by_lineno(path).items():
                spent, turns = Counter(), {}
                for item in sorted((items[int(number)] for number in numbers if number), key=self.durations.get):
                    spent[item.originalname] += self.durations[item]
                    turns[item] = spent[item.originalname]
                self.reaching[path, line] = sorted(turns, key=turns.get)

    def trial(self, mutant):
        """Run the tests in a child, and return the outcome."""
        path = str(mutant.path)
        items = self.reaching[path, mutant.node.lineno] or self.reaching[path, mutant.statement.lineno]
        if not items:
            return "not reached"
        quick = [item for item in self.killers if item in items and self.durations[item] < self.seconds / 8]
        items = list(dict.fromkeys([*quick, *items]))
        functions = self.functions[place(mutant.code(False))]
        assert functions, mutant.label
        started = get_context("fork").RawValue("i")
        if not (child := os.fork()):
            status = 1
            try:
                self.test(mutant, functions, items, started)
                status = 0
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == 1:
            self.killers = list(dict.fromkeys([items[started.value], *self.killers]))[:6]
        return {0: "survived", -signal.SIGPROF: "timed out"}.get(status, "killed")

    def test(self, mutant, functions, items, started):
        """In the child: make the change, and run tests until one fails or the time is up."""
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        code = mutant.code(True)
        for function in functions:
            if code.co_freevars == function.__code__.co_freevars:
                function.__code__ = code
        for started.value, item in enumerate(items):
            if time.process_time() > self.seconds:
                return
            signal.setitimer(signal.ITIMER_PROF, 0.5 + 2 * self.durations[item])
            run(item)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("survivors", nargs="?", type=Path)
    parser.add_argument("--files", nargs="+", default=[""], metavar="PART", help="parts of the paths to mutate")
    parser.add_argument("--seconds", type=float, default=5, help="of tests for each mutant")
    options = parser.parse_args()
    only = options.survivors and set(options.survivors.read_text("utf-8").splitlines())
    paths = [p for p in TRUSTED if not ONLY_REJECT.match(p.stem) and any(part in str(p) for part in options.files)]
    chosen = [mutant for path in paths for mutant in mutants(path) if only is None or mutant.label in only]
    hypothesis.settings.register_profile("mutation", phases=["explicit", "generate"], report_multiple_bugs=False)
    hypothesis.settings.load_profile("mutation")
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    flags = [
        "-qq",
        "-s",
        "--tb=no",
        "--assert=plain",
        "-p",
        "no:cacheprovider",
        "-p",
        "no:logging",
        "-k",
        f"not ({LEFT_OUT})",
    ]
    sys.exit(pytest.main([*flags, *(str(HERE / name) for name in TESTS)], plugins=[Campaign(chosen, options.seconds)]))
