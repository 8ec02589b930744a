"""From a problem to checked certificates. Everything here only proposes: the checker has the last word.

    pipeline     chooses the prover, and is where `solve` enters
    relaxation/  the uniform norm in any number of variables, by sums of squares
    exchange/    the uniform norm in one variable, by an exchange of points
    subdivision/ the uniform norm in two or three variables, by an exchange and then a subdivision
    integral/    the norms 1, 2, 4, ...
    table/       the rows of a table, by a linear program
    auxiliary    lets the last two pose requirements of their own to the first two
    stretches    gives each part of a spline between its jumps its own best approximant
    outcome      has the checker judge each draft, and keeps the best
    given        proves the error of a p whose coefficients are given
    machine/     finds coefficients that a machine holds
    verdict/     what `certify check` says of a user's own approximant

The provers share `causes`, which says why an expression is undefined, and `doubles`, which sets up NumPy.
"""
