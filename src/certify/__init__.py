"""Best uniform approximation to a polynomial in several variables, with proofs."""
