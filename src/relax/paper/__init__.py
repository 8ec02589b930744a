"""The paper's own procedure in double precision: Putinar's quadratic module at one level, and the rank test.

No proof uses it. certify/paper/ calls it for `certify relax`.

basis.py, module.py  polynomials as vectors; the cone of one piece
space.py             the errors f - p, in a well conditioned basis
program.py           solves the pair of programs
atoms.py             the rank test, and the atoms of flat moments
"""
