"""The lower proof: points of the domain with weights that cancel every direction in which p can move.

    signature  holds the peaks that the relaxation found, one of each orbit, with their weights
    points     rounds a peak to a rational point on the same face of its cell
    varieties  finds an algebraic point instead, on a curve or a surface with too few rational ones

Rounding spoils the cancelling, so simple points, the padding, get tiny weights that restore it. The format has three
ways to write that down:

    rational   solves for those weights exactly, on orbits, against the symmetric directions alone
    nearby     lists algebraic points one by one, and leaves the padding's weights to the checker's balls
    sites      does the same for any requirements, in version 2. The exchange and the integral prover use it too
"""
