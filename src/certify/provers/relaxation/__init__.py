"""Uniform approximation in any number of variables, by sums of squares. It serves one variable too.

`drafts` leads a problem through the others. In the order of the data, on `k=2,2,1 domain=cross-polytope`:

    settings     holds the digits and the solver
    reductions/  makes the problem small: 35 coefficients become 3, and one orthant stands for all eight
    levels       has `cells` bound that orthant, `relax` solve programs of rising degree, and `rounding` make both
                 proofs exact, until they meet at E = 0.00339887...
    large        does that first for a large program on simplices, by a faster method that may give up
    writers/     maps the proofs back through the reductions, and writes the certificate

`rounding.exact` then finds that E is algebraic of degree 6, and the same writer gives that a certificate too.
"""
