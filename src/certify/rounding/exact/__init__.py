"""From a solution in long floats to an exact one. Everything here is a guess until the checker accepts it.

Three files serve every prover, and the rest the relaxation. In the order of the data, on `f=x^4 domain=[-1,1]`:

    attempts   refines the solution to 100 digits, then 250, ..., grows the field as needed, and writes the claim
    relations  finds integer relations by lattice reduction: 8 E - 1 = 0
    field      recognises long floats in the field of E, here the rationals
    search     leads the steps below, for a tight solution of the relaxation
    stand_ins  reads irrational data back from the long rationals that stand for them. Here there are none
    families   refines the peaks, -1, 0 and 0.7071..., and writes each with its conjugates: the last as t^2 = 1/2
    weights    solves for their weights, which are the lower proof
    atoms      writes them for a certificate on orbits, with weights at the nodes
    gram       rounds each Gram matrix within its range. For E + (f - p), that is spanned by 1 - 2 x^2
    squares    solves for p = x^2 - 1/8 and the upper proof: E + (f - p) = (0.2250... + 0.0249...) (1 - 2 x^2)^2
"""
