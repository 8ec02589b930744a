"""Formulas and phrases that the screen, LaTeX and pictures share. Each is written as text, and translated for LaTeX.

polynomials   sums of terms, as text
notation      any expression, in the syntax of the command line or in LaTeX
numbers       E and other algebraic numbers, in digits or in square roots
description   every field of a problem as a formula or a phrase, and the whole in one sentence
approximant   p and f - p, exact or rounded
series        the members of a basis, and p in the Chebyshev basis
signature     its table, its symmetries and where it lies
"""
