"""The meaning of each key, in the order in which `request.py` reads them.

spelling      the names of the keys
variables     `vars`, `d` and `k`, or else the variables that the other keys use
piecewise     `f` and `weight`, which may cut the domain, and the branches of an f in pieces
tabulated     the same for `data`, whose rows give the variables, f and the domain
spaces        `degree`, `basis`, `parity`, `knots` and `smooth`, and the limits on the size that they give the problem
nodes         `interpolate`
subject       the conditions on p; `derivatives` parses one side of one, into the linear `forms` of p and f
objective     `error`, whose expressions are such forms too
ends          gives u^r log(u) and u^u their limits, in all of those
meaning       refuses a value or a derivative that does not exist, in any of the three keys with forms
candidates    `P`, `approximant` and `let`, in the number field that `fields` builds
"""
