import pytest
from flint import ctx


@pytest.fixture(autouse=True)
def precision():
    """`relax` leaves the working precision to its caller."""
    with ctx.workprec(1200):
        yield
