"""Coq accepts the true theorems and no others. Each library is compiled once, and one run takes many certificates."""

import json
import re
import subprocess
from fractions import Fraction

import pytest
from cases.forgeries import ALL_FORGED
from coq.samples import FALSE, ROOT, SLOW, SOLVED, TRUE, in_files, is_general, solved
from forged.objectives import NO_ROW
from harness.command_line import run

from certify.checker import check
from certify.coq import export
from certify.coq.file import GENERAL, POLYNOMIAL
from certify.errors import CertifyError

AXIOMS_OF_THE_REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "functional_extensionality_dep",
}
# Coq proves these, as their claims are true. The statement does not call a minimal polynomial irreducible. And it
# leaves out a point at which 0/0 is filled in, however the certificate deals with that.
TRUE_AS_STATED = ("a minimal polynomial that is reducible", "0/0 in one variable, in version 3")
# The exporter has nothing to write for these: their problems have no meaning, a part of the proof is missing, or a site
# is at no sentence of the statement. Nor does it take `convex` at rows.
NOT_WRITTEN = {
    "a complex site",
    "a condition without a proof, in version 2",
    "a roof that is convex only on each cell, in version 2",
    "the slope of a broken line at its knot, in version 2",
    "the slope of f at its kink, in version 2",
    "a node at a jump, in version 3",
    "no proof for the slopes, in version 3",
    "the far side of a jump at the end of an interval, in version 3",
    *(name for name, forgery in ALL_FORGED.items() if forgery.reason == NO_ROW),
    *(name for name, document in FALSE.items() if "data" in document["problem"] and "convex" in str(document)),
}

# Each is a certificate, a text in its statement, and what is put for it. Some weaken the theorem: they fail too.
EDITS = [
    ("exact", ":= x^2.", ":= x^4."),
    ("exact", "1 - x >= 0", "2 - x >= 0"),
    ("exact", "x + 1 >= 0 /\\ ", ""),
    ("exact", "sum_to 1", "sum_to 2"),
    ("exact", "sum_f_R0 term n", "sum_f_R0 term (S n)"),
    ("exact", "2 * E - 1", "3 * E - 1"),
    ("exact", "Rabs (f x - p c x)", "(f x - p c x)"),
    ("exact", ">= E", "> E"),
    ("exact", "<= E.", "< E."),
    ("exact", "exists c, forall", "forall c, forall"),
    ("frozen/exact-field.json", "729", "728"),
    ("frozen/exact-field.json", "(3 - k1 - k2)", "(3 - k1)"),
    ("frozen/exact-field.json", "x3^k3", "x3^k2"),
    ("enclosure with padding", "0.499", "0.4991"),
    ("enclosure with padding", "0.502", "0.501"),
    ("enclosure with padding", "0.502", "0.503"),
    ("union", "\\/", "/\\"),
    ("zero", "3 = 0", "3 >= 0"),
    ("least", "else 0)) = 0", "else 0)) = 1"),
    ("interpolation", "p c 2 = f 2", "p c 1 = f 1"),
    ("interpolation", "admissible c -> ", ""),
    ("a weight with orbits", "x1^2 + 1", "x1^2 + 2"),
]
GENERAL_EDITS = [
    ("bisection, in version 2", "exp x", "exp (2 * x)"),
    ("bisection, in version 2", "1 - x >= 0", "2 - x >= 0"),
    ("bisection, in version 2", "x^k) 0", "x^k) 1"),
    ("bisection, in version 2", "0.859", "0.8591"),
    ("bisection, in version 2", "(0.86)", "(0.8592)"),
    ("bisection, in version 2", "E <= e", "E < e"),
    ("bisection, in version 2", "0 <= e -> ", ""),
    ("bisection, in version 2", "Rabs (f x - p c x)", "(f x - p c x)"),
    ("a field, in version 2", "2 * E^2 - 1", "2 * E^2 - 2"),
    ("a quotient filled in, in version 2", "x <> 0 -> ", ""),
    ("a quotient filled in, in version 2", " / f x", ""),
    ("a root of zero, in version 2", "Prop := x >= 0.", "Prop := x > 0."),
    ("a transcendental end, in version 2", "PI", "3"),
    ("an algebraic end, in version 2", "t^2 - 2", "t^2 - 3"),
    ("an algebraic end, in version 2", "greatest_root 1 2", "greatest_root (-2) 0"),
    ("two bands, in version 2", ":= 3.", ":= 2."),
    ("two bands, in version 2", "domain2 x ->", "domain1 x ->"),
    ("a slope at a point, in version 2", "Derive (p c) 1", "Derive (p c) 0"),
    ("a slope at a point, in version 2", "Derive (p c) 1", "p c 1"),
    ("a slope at a point, in version 2", "admissible c -> ", ""),
    ("from above, in version 2", "p c x - f x", "f x - p c x"),
    ("a convex spline, in version 2", "Derive_n (p c) 2", "Derive_n (p c) 1"),
    ("a convex spline, in version 2", "0)^1", "0)^2"),
    ("a convex spline, in version 2", "g (k + Rabs h) - g (k - Rabs h)", "g (k - Rabs h) - g (k + Rabs h)"),
    ("a Hessian, in version 2", "+ 2 * u1 * u2", "- 2 * u1 * u2"),
    ("a Hessian, in version 2", "u2^2 - 1 = 0", "u2^2 = 0"),
    ("no approximant, in version 2", "set2 x ->", "domain x ->"),
    ("no approximant, in version 2", "~ admissible", "admissible"),
    ("every function that Coq has", "Rmax", "Rmin"),
    ("every function that Coq has", "sinh x", "cosh x"),
    ("every function that Coq has", "root 3", "root 4"),
    ("a slope of f at a point", "ex_derive_n f 1", "ex_derive_n f 2"),
]


@pytest.fixture(scope="module")
def coqc(tmp_path_factory):
    """Return a function that compiles a named text. The compiled files share a folder."""
    try:
        subprocess.run(["coqtop", "-batch", "-rfrom", "Interval", "Taylor_model"], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("Coq with Interval is not installed (Debian: apt-get install coq libcoq-interval)")
    folder = tmp_path_factory.mktemp("coq")

    def compiled(name, text):
        (folder / f"{name}.v").write_text(text)
        return subprocess.run(["coqc", "-noglob", f"{name}.v"], cwd=folder, capture_output=True, text=True, timeout=900)

    return compiled


@pytest.fixture(scope="module", params=[POLYNOMIAL, GENERAL], ids=["polynomial", "general"])
def library(request):
    return request.param


@pytest.fixture(scope="module")
def first_failure(coqc, library):
    """Return a function that compiles some named texts, and gives the name and the error of the first that fails."""
    done = coqc("Library", library.imports + library.text())
    assert done.returncode == 0, done.stderr

    def failure(texts):
        modules = [f"Module M{i}.\n{text}End M{i}.\n" for i, text in enumerate(texts.values())]
        source = "".join((library.imports, "Require Import Library.\n", *modules))
        done = coqc("Batch", source)
        if done.returncode == 0:
            return None
        line = int(re.findall(r"line (\d+)", done.stderr)[-1])
        before = "\n".join(source.split("\n")[:line])
        return list(texts)[int(re.findall(r"^Module M(\d+)", before, re.MULTILINE)[-1])], done.stderr[-500:]

    return failure


def taken_by(library, documents):
    return {name: document for name, document in documents.items() if is_general(document) == (library is GENERAL)}


def exported(document):
    parts = export(json.dumps(document).encode())
    return parts.statement, parts.proof()


def rejected(document):
    """Return a text that compiles only if all is well formed, and the kernel refuses the run of the checker."""
    statement, proof = exported(document)
    data, _ = proof.split("Qed.\nEnd Certificate.")
    return f"{statement}{data}Fail Qed. Abort.\nEnd Certificate.\n"


def with_edit(name, old, new):
    """Return a text that compiles only if the proof proves the statement, and not the edited one."""
    statement, proof = exported(solved(name) if name in SOLVED else TRUE[name])
    assert old in statement, (name, old)
    last_step = re.search(r"Proof\. (exact .*) Qed\.\n$", proof)[1]
    edited = statement.replace(old, new)
    return f"{statement}{proof}Module Edited.\n{edited}Goal statement. Fail {last_step} Abort.\nEnd Edited.\n"


@pytest.mark.parametrize(
    ("file", "classical"),
    [("certificates/simplex-2-1-1.json", set()), ("tests/frozen-2/elementary.json", {"Classical_Prop.classic"})],
)
def test_the_exported_file_stands_alone_and_rests_only_on_the_libraries_axioms(coqc, file, classical):
    done = coqc("theorem", run("show", ROOT / file, "--coq").out)
    assert done.returncode == 0, done.stderr
    heading, *axioms = re.findall(r"^\S+", done.stdout, re.MULTILINE)
    assert heading == "Axioms:"
    of_words = ("PrimInt63.", "Uint63.", "Uint63Axioms.")
    named = {name.removeprefix("FunctionalExtensionality.") for name in axioms if not name.startswith(of_words)}
    assert named == AXIOMS_OF_THE_REALS | classical


def test_every_true_certificate_that_exports_is_accepted(first_failure, library):
    quick = ["ball-4-1-1", "cross-polytope-2-1-1", "simplex-2-2-1", "simplex-1-1-1-1-1-1"]
    documents = TRUE | in_files(ROOT / f"certificates/{name}.json" for name in quick)
    documents = taken_by(library, documents | {name: solved(name) for name in SOLVED})
    # Coq takes minutes to read a literal of that length.
    documents = {
        name: each for name, each in documents.items() if name not in SLOW and "longer than Python" not in name
    }
    for document in documents.values():
        check(json.dumps(document).encode())
    assert len(documents) >= 50
    assert first_failure({name: "".join(exported(document)) for name, document in documents.items()}) is None


def test_every_forgery_that_exports_is_refused_by_the_kernel(first_failure, library, monkeypatch):
    monkeypatch.setattr("certify.coq.version2.subdivision._require_room", lambda *_: None)
    texts, not_written = {}, set()
    for name, document in taken_by(library, FALSE).items():
        try:
            texts[name] = rejected(document)
        except (CertifyError, LookupError, StopIteration):
            not_written.add(name)
    assert not_written == NOT_WRITTEN & taken_by(library, FALSE).keys()
    texts = {name: text for name, text in texts.items() if name not in TRUE_AS_STATED}
    assert len(texts) >= 100
    true = TRUE["bisection, in version 2" if library is GENERAL else "exact"]
    name, error = first_failure(texts | {"a true certificate": rejected(true)})
    assert name == "a true certificate" and "has not failed" in error


def test_the_forgery_with_a_reducible_polynomial_has_the_true_value():
    assert ALL_FORGED[TRUE_AS_STATED[0]].error == Fraction(FALSE[TRUE_AS_STATED[0]]["claim"]["value"])


def test_an_edit_to_the_statement_alone_is_refused(first_failure, library):
    edits = GENERAL_EDITS if library is GENERAL else EDITS
    texts = {edit: with_edit(*edit) for edit in edits}
    name, error = first_failure(texts | {"no edit": with_edit(edits[0][0], "x", "x")})
    assert name == "no edit" and "has not failed" in error
