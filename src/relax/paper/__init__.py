"""The paper's own procedure in double precision: Putinar's quadratic module at one level, and the rank test.

No proof uses it. `module` states the cone, `space` the approximants, `program` solves, and `atoms` reads the moments.
"""
