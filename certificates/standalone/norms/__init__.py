"""The norms 1, 2, 4, ..., by the sections of docs/format-norms.md.

sparse      expressions as polynomials in the variables
polygons    pieces in the plane
domain      the domain in parts
integrand   the error and the members on those parts
dual        the dual function of the lower proof
proofs      what all norms check
moments     integrals of polynomials and of Taylor models, for
even          an even norm
tiles       means on intervals and triangles, for
mean          the norm 1
"""
