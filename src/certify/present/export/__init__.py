"""A finding for programs.

record     the JSON object
sampling   an expression on NumPy arrays, accurately however its terms cancel
arrays     f, p and the error on NumPy arrays
"""
