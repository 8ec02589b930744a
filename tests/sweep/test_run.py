"""Resuming, storing and failing. The tasks run in this process, through a pool that a test can make misbehave."""

import errno
import pickle
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import certify
from certify.certificate import storage
from certify.sweep.request import read_sweep
from certify.sweep.task import Reply, replies
from certify.workers.pool import CutShort

NAME = "ball-1-1.json"


@cache
def reply(k=(1, 1), digits=30, exact=False):
    (task,) = read_sweep({"domain": "disc", "n": sum(k), "digits": digits}.items(), exact, None, None)
    return list(replies(task, print))[-1]


class StandIn:
    """A pool that never finds an exact form. `instead` maps k, or True for the hard search, to an error or a reply."""

    def __init__(self):
        self.asked, self.instead = [], {}

    def stream(self, function, task, timeout):
        self.asked.append(task)
        answer = self.instead.get(task.k) or self.instead.get(task.exact) or reply(task.k, task.digits)
        if task.exact:
            yield reply(task.k, task.digits)
        if isinstance(answer, Exception):
            raise answer
        yield answer

    def close(self):
        pass


@pytest.fixture
def pool(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    stand_in = StandIn()
    monkeypatch.setattr("certify.sweep.task.proving_pool", lambda: stand_in)
    return stand_in


def table(n=2, out=".", **more):
    return certify.table(domain="disc", n=n, out=out, **{"jobs": 1, **more})


def test_a_second_run_computes_only_what_is_new(pool, tmp_path):
    table(out="new/folder")
    old, new = table("2..3", out="new/folder")
    assert [task.k for task in pool.asked] == [(1, 1), (2, 1)]
    assert (old.reused, new.reused) == (True, False)
    assert old.lower <= Fraction(1, 2) <= old.upper and new.lower <= Fraction(1, 4) <= new.upper
    assert sorted(path.name for path in (tmp_path / "new/folder").iterdir()) == [NAME, "ball-2-1.json"]


def test_each_certificate_is_on_disk_when_its_row_is_reported(pool, tmp_path):
    counts = []
    table("2..3", progress=lambda line: counts.append(len(list(tmp_path.iterdir()))))
    assert counts == [1, 2]


def test_without_a_folder_nothing_is_read_written_or_printed(pool, tmp_path, capsys):
    (tmp_path / NAME).write_bytes(reply().certificate)
    rows = table("2..3", out=None)
    assert [(row.reused, row.file) for row in rows] == [(False, None)] * 2
    assert len(list(tmp_path.iterdir())) == 1 and capsys.readouterr() == ("", "")


def test_too_few_digits_do_not_count_and_are_replaced_but_more_digits_do(pool, tmp_path):
    table(digits=5)
    assert not table(digits=40)[0].reused
    assert table(digits=30)[0].reused
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [reply(digits=40).certificate]


@pytest.mark.parametrize(
    "content",
    [
        lambda: b"my notes",
        lambda: reply((2, 1)).certificate,
        lambda: reply().certificate[:-20],
        lambda: reply().certificate.replace(b'"degree": 1', b'"degree": 2'),
    ],
    ids=["notes", "another problem", "cut short", "forged"],
)
def test_a_file_that_is_something_else_stays_and_the_one_beside_it_is_resumed(content, pool, tmp_path):
    (tmp_path / NAME).write_bytes(content())
    lines = []
    (row,) = table(progress=lines.append)
    assert not row.reused and row.file.name == "ball-1-1_2.json" and "left as it is" in lines[0]
    assert table()[0].reused
    assert (tmp_path / NAME).read_bytes() == content()


def test_an_enclosure_does_not_settle_a_request_for_an_exact_form(pool, tmp_path):
    table()
    (row,) = table(exact=True)
    assert pool.asked[-1].exact and not row.reused
    assert (row.status, row.shortfall, row.error) == ("short", "no exact form was proved", None)
    assert [path.name for path in tmp_path.iterdir()] == [NAME]


def test_the_enclosure_outlasts_an_exact_search_that_times_out(pool, tmp_path):
    pool.instead[True] = CutShort("timed out after 5 s")
    (row,) = table(exact=True, timeout=5)
    assert (row.status, row.error) == ("short", "timed out after 5 s")
    assert (tmp_path / NAME).read_bytes() == reply().certificate


@pytest.mark.parametrize(
    ("answer", "error"),
    [
        (lambda: CutShort("the worker process was lost"), "the worker process was lost"),
        (lambda: CutShort("timed out after 5 s"), "timed out after 5 s"),
        (lambda: Reply(shortfall="nothing was proved: the solver stalled"), "the solver stalled"),
        (lambda: reply((2, 1)), "rejected: it states another problem"),
        (lambda: Reply(reply().certificate.replace(b'"upper": "0.5', b'"upper": "0.4')), "rejected"),
    ],
)
def test_a_failed_entry_is_reported_and_does_not_stop_the_next(answer, error, pool, tmp_path):
    pool.instead[1, 1] = answer()
    failed, other = table("2..3", timeout=5)
    record = failed.as_json()
    assert error in record["error"] and (record["status"], record["upper"]) == ("short", None)
    assert other.status == "enclosed" and "error" not in other.as_json()
    assert [path.name for path in tmp_path.iterdir()] == ["ball-2-1.json"]


def test_a_workers_word_that_it_has_the_digits_is_not_taken(pool):
    pool.instead[1, 1] = replace(reply(digits=5), shortfall=None)
    (row,) = table()
    assert row.status == "short" and row.shortfall.endswith("of 30 digits were proved")


def test_a_weaker_answer_leaves_the_stronger_file_as_the_row(pool, tmp_path):
    table(digits=30)
    pool.instead[1, 1] = reply(digits=5)
    (row,) = table(digits=60)
    assert row.status == "short" and row.certificate == reply().certificate
    assert [path.name for path in tmp_path.iterdir()] == [NAME]


def test_a_full_disk_is_the_rows_error_and_its_result_is_kept(pool, monkeypatch):
    def full(path, data):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(storage, "write_atomically", full)
    (row,) = table()
    assert "No space left" in row.error and row.file is None and row.certificate == reply().certificate


def test_a_table_pickles(pool):
    rows = table()
    (copy,) = pickle.loads(pickle.dumps(rows))
    assert copy.as_json() == rows[0].as_json() and copy.k == (1, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"out": "file"}, "not a folder"),
        ({"out": "file/below"}, "cannot write"),
        ({"out": ""}, "path of a folder"),
        ({"out": 3}, "path of a folder"),
        ({"jobs": 0}, "jobs must be"),
        ({"scheduler": "never used"}, "conflict"),
    ],
)
def test_bad_options_are_refused_before_any_work(options, message, pool, tmp_path):
    (tmp_path / "file").write_text("kept")
    with pytest.raises(certify.InputError, match=message):
        table(**options)
    assert not pool.asked and (tmp_path / "file").read_text() == "kept"


def test_an_exact_form_replaces_the_enclosure_and_then_settles_every_kind_of_request(pool, tmp_path):
    table()
    pool.instead[True] = reply(exact=True)
    (row,) = table(exact=True)
    assert (row.status, row.minimal_polynomial, row.reused) == ("exact", (2, -1), False)
    assert all(table(exact=exact)[0].reused for exact in (True, None, False))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [row.certificate]
