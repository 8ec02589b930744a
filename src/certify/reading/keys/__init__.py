"""The meaning of each key, in the order in which `request.py` reads them.

spelling      the names of the keys
norm          `norm`, and weight=relative
variables     `vars`, `d` and `k`, or else the variables that the other keys use
piecewise     `f` and `weight`, which may cut the domain; `branches` keeps an f in pieces for the conditions
spaces        `degree`, `basis`, `parity`, `knots` and `smooth`
nodes         `interpolate`
subject       the conditions on p; `derivatives` parses one side of one, into the linear `forms` of p and f
sizes         the limits on the problem as a whole
candidates    `P`, `approximant` and `let`, in the number field that `fields` builds
"""
