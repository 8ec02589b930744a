"""A finding for programs.

record     the JSON object
symbolic   exact values as SymPy objects
sampling   an expression on NumPy arrays, accurately however its terms cancel
arrays     f, p and the error on NumPy arrays
"""
