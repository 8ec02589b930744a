"""Numerical proposals: the least c for which some z makes given polynomials >= 0 on their cells.

Nothing here is trusted, and nothing here imports `certify`. To approximate x^2 by z0 + z1 x on [0, 1], the two goals
are c + P >= 0 and c - P >= 0, for P = x^2 - z0 - z1 x.

program/  states each as s0 + x (1 - x) s1, for sums of squares s: 6 equations, and Gram matrices of orders 2 and 1
solver/   finds c = 1/8 and z = (-1/8, 1), so c + P = (x - 1/2)^2 and c - P = x (1 - x): to 8 digits by an
          interior-point method, and then to any number by Newton's
peaks/    finds where these are 0, and weights that cancel 1 and x: 1/2 at x = 1/2, against 1/4 at 0 and at 1

signature_first/ takes the last two steps in the other order, which is faster for a large program. paper/ is the paper's
own procedure, apart from these. All use precise.py for long floats, and linear.py for pivots.
"""
