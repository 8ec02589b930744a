"""Solve a semidefinite program to any number of digits. solve.py runs the steps.

equations.py               the program in long floats
frame.py, operator.py      coordinates in which doubles suffice, and A in them, with a part for each goal
sampled.py, slices.py      a large goal's part, as a table at sample points; long products at the speed of BLAS
interior.py                the interior-point method, which gains nine digits in each frame
newton.py                  Newton's method, once the ranks of the optimum are clear
thinning.py, face.py       other optimal solutions: with fewer squares, or with chosen coefficients

backend.py runs SCS or Clarabel, for a warm start (`--solver`), for a domain's box, and for relax/paper/.
"""
