from certify.present.formulas.polynomials import grouped_text

TERMS = {(2, 0, 0): "-3", (0, 2, 0): "-3", (1, 1, 0): "-3", (1, 0, 0): "1", (0, 1, 0): "1", (0, 0, 1): "1"}


def test_permuted_monomials_share_their_coefficient():
    assert grouped_text(TERMS, "xyz") == "-3*(x^2 + y^2) - 3*x*y + x + y + z"


def test_only_a_whole_orbit_is_a_symmetric_sum():
    assert grouped_text(TERMS, "xyz", symmetric_sums=True) == "-3*(x^2 + y^2) - 3*x*y + sym(x)"
