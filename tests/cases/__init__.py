"""Inputs that several tests share, each with its right answer.

specimens*.py                 valid certificates of versions 1, 2 and 3
subdivisions.py               those of version 3 that end in a subdivision
malformed*.py                 files that break a rule of the format
forgeries.py                  certificates of false claims, gathered from forged/
reference.py                  the paper's entries, and other known values of E
demands.py                    polynomial programs with known optima
programs.py                   tasks of `relax` with known optima
rows.py                       rows of a table
calls.py                      functions for a worker process to run
"""
