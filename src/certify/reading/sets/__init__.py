"""How a set is typed: the domain, or what follows `on`. The result is a union of pieces.

grammar   "and", "or", commas and brackets, as a TypedSet
simple    one condition as inequalities; `boxes` reads intervals and finite sets, and `named` the names of domains
"""
