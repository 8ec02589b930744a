"""The limits of the specification, on both sides of each, and bad files under a cap on memory and time."""

import re
import sys

import pytest
from cases.malformed import MALFORMED, OVERSIZED
from cases.specimens import (
    INTERVAL,
    VALID,
    atom,
    bounds,
    cell,
    certificate,
    exactly,
    lemma,
    piece,
    point_proof,
    problem,
    root,
    side,
    signature,
    square,
    squares,
)
from referee.checkers import by_package, by_script, encoded, run_script, verify


def trivial(f="0", degree=0, variables="x", least=False, **more):
    """The claim E >= 0, which holds whatever the problem."""
    posed = problem(f, degree, piece(), variables=variables, least=least)
    return certificate(posed, bounds("0"), lower=point_proof(["0"] * len(variables), **more))


def names(d):
    return [f"x{i}" for i in range(d)]


# Each is the limit, and a certificate of a given size.
SIZES = {
    "digits of a decimal": (200_000, lambda n: trivial("0." + "0" * (n - 1))),
    "digits of a denominator": (200_000, lambda n: trivial("1/" + "1".zfill(n))),
    "digits of an exponent": (200_000, lambda n: trivial("x^" + "1".zfill(n))),
    "degree of a term": (1000, lambda n: trivial(f"x^{n - 1}*x")),
    "stars in a term": (1000, lambda n: trivial("1" + "*x^0" * n)),
    "degree": (1000, lambda n: trivial(degree=n)),
    "variables": (32, lambda n: trivial(variables=names(n))),
    "characters in a name": (100, lambda n: trivial(variables=["x" * n])),
    "directions, 177,099 and then 230,229": (19, lambda n: trivial(degree=5, variables=names(n), least=True)),
    "degree of a root": (256, lambda n: trivial(root=root(f"_t^{n} - 2", "1", "2"))),
}


@pytest.mark.parametrize("name", SIZES)
def test_both_checkers_draw_a_limit_in_the_same_place(name):
    most, build = SIZES[name]
    for checker in (by_script, by_package):
        assert checker(encoded(build(most))).valid
        assert "limit" in checker(encoded(build(most + 1))).text


def test_very_long_integers_load(tmp_path):
    n = 10**20_000 + 1
    value = "1" + "0" * 19_999 + "1"
    sides = side(1, square(value, times=[1])), side(-1, square(value, times=[0]))
    document = certificate(
        problem(f"{value}*x", 0, INTERVAL),
        exactly(value, minimal=[1, -n]),
        "0",
        squares(cell(["1 + x", "1 - x"], [("-1", "1")], *sides)),
        signature(atom("1", 1), atom("-1", -1)),
    )
    (tmp_path / "long.json").write_bytes(encoded(document))
    run = run_script(tmp_path)
    assert run.returncode == 0 and f"[1, -{value}]" in run.stdout


def test_no_product_within_the_limits_carries_an_exponent_into_the_next_variable():
    assert 2**verify.WIDTH > 2**23 * 1000 + 2 * 1000
    # With 24 bits for each exponent, (x^512)^32768 would pass for y, and so prove y >= 0 on the square.
    constraints = ["x^512", "1 + x", "1 - x", "1 + y", "1 - y"]
    false_lemma = lemma("y", square("1", times=[0] * 2**15))
    sides = side(1, square("1", times=[4])), side(-1, square("1", times=[5]))
    upper = squares(cell(constraints, [("-1", "1")] * 2, *sides, lemmas=[false_lemma]))
    forged = certificate(problem("y", 0, piece(*constraints), variables="xy"), bounds(upper="1/2"), "1/2", upper)
    assert by_script(encoded(forged)).text == "a lemma differs from its sum"


def test_an_orbit_has_at_most_100_000_members():
    def cycle(n):
        return verify.orbit([(0, 1)], lambda k, _: ((k + 1) % n, 1), [((), 1)])

    assert len(cycle(100_000)) == 100_000
    with pytest.raises(verify.Rejected, match="limit"):
        cycle(100_001)


def reasons_under_caps(folder, files, *flags, memory=2**30):
    """Run the script on the files and then on a valid one. Return the reason for each rejection."""
    resource = pytest.importorskip("resource")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    for number, data in enumerate(files.values()):
        (folder / f"{number:03}.json").write_bytes(data() if callable(data) else data)
    (folder / "valid.json").write_bytes(VALID["exact"].data)
    run = run_script(folder, *flags, preexec_fn=cap)
    for file in folder.iterdir():
        file.unlink()
    assert (run.returncode, run.stderr) == (1, "")
    lines = run.stdout.splitlines()
    assert lines[len(files)].endswith("valid.json: valid")
    return {name: line.split(": REJECTED: ")[1] for name, line in zip(files, lines)}


COSTLY = {
    name: data for name, (data, reason) in OVERSIZED.items() if "past the limit on" in reason or "orbit" in reason
}


def test_malformed_files_are_rejected_with_a_short_reason(tmp_path):
    reasons = reasons_under_caps(tmp_path, {name: data for name, (data, _) in MALFORMED.items()})
    assert not {
        name for name, reason in reasons.items() if not 10 < len(reason) < 200 or "past the limit of time" in reason
    }
    assert "later version" in reasons["a later version"]
    assert reasons["a duplicate key"] == "duplicate key 'upper'"
    assert reasons["an unknown key"] == "unknown key 'comment'"


def test_oversized_files_are_rejected_by_their_size(tmp_path):
    files = {name: data for name, (data, _) in OVERSIZED.items() if name not in COSTLY}
    for name, reason in reasons_under_caps(tmp_path, files).items():
        assert re.search("limit|nested too deeply", reason) and not re.search("time|memory", reason), name


def test_costly_files_are_given_up(tmp_path):
    for name, reason in reasons_under_caps(tmp_path, COSTLY, "--seconds=1").items():
        assert "limit" in reason, name


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory that is enforced")
def test_a_file_that_exhausts_the_memory_is_given_up(tmp_path):
    files = {"lists": b"[" + b"[]," * 2**21 + b"[]]"}
    assert reasons_under_caps(tmp_path, files, memory=2**27) == {"lists": "past the limit of memory"}
