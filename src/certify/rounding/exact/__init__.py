"""From a solution in long floats to an exact one. Everything here is a guess until the checker accepts it.

Four files serve every prover, and the rest the relaxation. In the order of the data, on `f=x^4 domain=[-1,1]`:

    attempts   refines the solution to 100 digits, then 250, ..., and grows the field until all is recognised
    relations  finds integer relations by lattice reduction: 8 E - 1 = 0
    field      recognises long floats in the field of E, here the rationals
    claim      bounds the effort of the search, and writes E with bounds that single it out
    search     leads the steps below, for a tight solution of the relaxation
    ranges     recognises the range of each Gram matrix. For E + (f - p), it is spanned by 1 - 2 x^2
    peaks      refines the peaks of the error: -1, 0 and 0.7071..., up to symmetry
    families   writes each with its conjugates: the last as the roots of t^2 - 1/2
    weights    solves for their weights, which are the lower proof
    atoms      writes them for a certificate on orbits, with weights at the nodes
    simplest   fixes the coefficients that are not unique. Here there are none, and p = x^2 - 1/8
    unknowns   chooses the entries of the Gram matrices to solve for, and `gram` rounds the others
    squares    solves for them, which gives the upper proof: E + (f - p) = (0.2250... + 0.0249...) (1 - 2 x^2)^2
"""
