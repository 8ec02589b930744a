import errno
import os
import re
from fractions import Fraction
from pathlib import Path

import pytest
from cases.specimens import VALID
from flint import fmpq

from certify import InputError
from certify.certificate import storage
from certify.checker import check
from certify.checker.theorem import Theorem
from certify.reading import read_words


def name_for(words):
    return storage.default_name(read_words(words.split()).problem)


def store(path, specimen):
    return storage.store(path, VALID[specimen].data, check(VALID[specimen].data))


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("k=2,1,1 domain=S", "simplex-2-1-1.json"),
        ("k=0,2,0,3 domain=C", "cross-polytope-0-2-0-3.json"),
        ("f=x1^2*x2 domain=x1^2+x2^2<=1", "ball-2-1.json"),
        ("least=4 d=3 domain=ball", "ball-least-4-d3.json"),
    ],
)
def test_a_monomial_has_a_plain_name(words, name):
    assert name_for(words) == name


def test_different_problems_have_different_short_names():
    variants = ["k=2,1", "k=2,1 degree=1", "k=2,1 interpolate=(0,0)", "f=x^2*y", "f=X^2*y", "f=2*x1^2*x2", "k=3,0"]
    names = [name_for(f"{words} domain=ball") for words in [*variants, "least=3 d=2", "f=T(9,x+y/3)"]]
    assert len({name.lower() for name in names}) == len(names)
    assert all(len(name) <= 40 and Path(name).name == name for name in names)


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_write_leaves_the_folder_as_it_was(tmp_path, monkeypatch, failure, step):
    def fail(*_):
        raise failure

    (tmp_path / "old.json").write_bytes(b"old")
    monkeypatch.setattr(os, step, fail)
    for name in ("old.json", "new.json"):
        with pytest.raises(type(failure)):
            storage.write_atomically(tmp_path / name, b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"old.json": b"old"}


def test_a_write_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_bytes(b"old")
    target.chmod(0o640)
    link.symlink_to(target)
    storage.write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    storage.write_atomically(pipe, b"data")
    assert os.read(reader, 10) == b"data"
    assert pipe.is_fifo()
    os.close(reader)


@pytest.mark.parametrize("path", ["missing/proof.json", "missing/", "file/proof.json", "", "x" * 300])
def test_an_unwritable_path_is_refused(tmp_path, monkeypatch, path):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    with pytest.raises(InputError, match="cannot write"):
        storage.require_writable(path)
    storage.require_writable(".")
    assert os.listdir() == ["file"]


def test_a_stronger_certificate_replaces_a_weaker(tmp_path):
    path = tmp_path / "a.json"
    for specimen in ("enclosure with padding", "exact", "exact"):
        assert store(path, specimen) == (path, None)
        assert path.read_bytes() == VALID[specimen].data


@pytest.mark.parametrize(
    ("present", "new", "reason"),
    [
        (VALID["exact"].data, "enclosure with padding", "stronger"),
        (VALID["enclosure with padding"].data, "upper bound alone", "stronger"),
        (VALID["lower bound alone"].data, "upper bound alone", "stronger"),
        (VALID["family"].data, "exact", "another problem"),
        (b'{"k": [2], "domain": "ball"}', "exact", "not a valid certificate"),
    ],
)
def test_nothing_else_is_replaced(tmp_path, present, new, reason):
    path = tmp_path / "a.json"
    path.write_bytes(present)
    for _ in range(2):
        chosen, note = store(path, new)
        assert chosen == tmp_path / "a_2.json"
        assert reason in note
    assert (path.read_bytes(), chosen.read_bytes()) == (present, VALID[new].data)


@pytest.mark.parametrize(
    ("new", "old", "implied"),
    [
        (("0.49999", "0.50001"), ("0.5", "0.5001"), False),
        (("0.49999", "0.50001"), ("0.4", "0.5"), False),
        (("0.49999", "0.50001"), ("0.49999", "0.6"), True),
        (("0.49999", "0.50001"), (None, "0.6"), True),
        (("0.49999", None), ("0.4", "0.6"), False),
    ],
)
def test_a_theorem_supersedes_another_only_if_it_implies_both_bounds(new, old, implied):
    def theorem(bounds):
        return Theorem(None, *(x and fmpq(*Fraction(x).as_integer_ratio()) for x in bounds))

    assert storage.supersedes(theorem(new), theorem(old)) == implied


def test_general_problems_have_short_safe_names_of_their_own():
    common = "f=abs(x) domain=[-1,1] degree=2 "
    variants = ["", "norm=2", "parity=even", "weight=2+x", "knots=0", "subject=convex", "subject=above"]
    names = [name_for(common + words) for words in variants]
    names += [name_for(f"f={f} domain=[1,2] basis=1,x") for f in ("1/x", "exp(sin(x)/x)" + "*cos(x)" * 30, "x^(1/3)")]
    assert len(set(names)) == len(names) and names[0].startswith("abs-x-degree-2-")
    assert all(re.fullmatch(r"[a-z0-9][a-z0-9-]{9,47}\.json", name) for name in names)
