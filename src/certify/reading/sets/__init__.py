"""How a set is typed: the domain, or what follows `on`. The result is a union of pieces.

grammar   "and", "or" and brackets, as a TypedSet
commas    which commas part conditions, and which join variables, as in "x,y >= 0"
simple    one condition as inequalities; `boxes` reads intervals and finite sets, and `named` the names of domains
"""
