"""From a solution's weights to a lower proof of the problem as it was stated, which the checker judges."""

import pytest
from flint import fmpq
from harness.stages import optimum_for, problem_of

from certify.certificate.version2 import GeneralCertificate
from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.provers.exchange.lower import lower_bound


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("f=abs(x) degree=2 domain=[-1,1]", "1/8"),
        ("f=x^3 domain=[0,1] subject=above", "1/16"),
        ("f=x^2 basis=1,x,1+x domain=[-1,1]", "1/2"),
        ("f=x^2 degree=1 domain=[0,1] subject=p>=x,p<=x", "1/4"),
        ("f=x+x^2 degree=2 domain=[-1,1] subject=p>=0,p(0)=0", "1"),
        ("f=-x degree=2 domain=[0,1] subject=p>=0,p(0)=0,p(1)=0", "1"),
        ("f=x degree=1 domain=x=1/2 'subject=p(0)=0,p<=x^2 on [0,1]'", "1/2"),
        ("f=1-x degree=1 domain=x=1/2 'subject=p(1)=0,p<=(1-x)^2 on [0,1]'", "1/2"),
    ],
    ids=["kink", "inequality", "dependent", "forced equation", "double zero", "two zeros", "left slope", "right slope"],
)
def test_the_checker_accepts_a_bound_with_all_the_digits(words, error):
    with optimum_for(words) as (numeric, found):
        proved = lower_bound(numeric, found)
    bound = fmpq(error) * (1 - fmpq(1, 10**20))
    assert bound < proved.bound <= fmpq(error)
    draft = GeneralCertificate(problem_of(words), bound, lower_proof=proved.proof)
    assert check(document_bytes(draft.json())).lower == bound


@pytest.mark.parametrize("subject", ["p>=x+1,p(1)<=1", "p>=0,p(0)=0,p(1/2)=1,p(1)=0,p(1/4)<=-1"])
def test_a_ray_proves_that_no_p_meets_the_conditions(subject):
    with optimum_for(f"f=x^3 domain=[0,1] subject={subject}") as (numeric, found):
        proved = lower_bound(numeric, found)
    assert proved.bound is None and all(
        numeric.requirements[site.requirement].role != "error" for site in proved.proof.sites
    )
