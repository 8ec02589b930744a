"""Solve a semidefinite program to any number of digits. solve.py runs the steps.

equations.py               the program in long floats
frame.py, operator.py      coordinates in which doubles suffice, and A in them, with a part for each goal:
dense.py, sampled.py       a matrix, or a table at the points of fekete.py; slices.py does their long products
interior.py                the interior-point method, which gains nine digits in each frame
newton.py                  Newton's method, once the ranks of the optimum are clear
thinning.py, face.py       other optimal solutions: with fewer squares, or with chosen coefficients

backend.py runs SCS or Clarabel, for warm_start.py (`--solver`), identities.py (a domain's box) and relax/paper/.
"""
