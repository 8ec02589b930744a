"""Solve a large program on simplices with all its matrices in doubles, by finding the signature before the squares.

Long floats only compute residuals, of small things: some dozens of peaks, and a few squares for each block. That needs
isolated peaks that are not flat, and a level that is tight with room to spare. Otherwise solver/ takes over.

tables.py     the goals at sample points, where an identity is one equation for each point
systems.py    the linear systems of those equations, with the coefficients z free
interior.py   an interior-point method, which gives c and z to about eight digits
signature.py  Newton's method on the peaks and their weights alone. It gives E, and so shows whether the level is loose
squares.py    a few squares that vanish at the peaks and sum to each slack, by Gauss and Newton's method
search.py     runs those steps, level by level
"""
