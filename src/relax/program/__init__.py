"""The semidefinite program of a task, with exact data.

task.py          the input: goals, each a polynomial inequality on a cell
chart.py         a cell's coordinates, and well conditioned bases in them
symmetry.py      orbits, and the bases that split a Gram matrix into blocks
cone.py          the products of constraints that multiply squares
sampling.py      sample points, and whether to impose a goal's identity at those or by coefficients
semidefinite.py  the output: the equations A(X) + b + B u = 0
"""
