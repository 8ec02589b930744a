"""The front and back end for format version 1: one polynomial f, a total degree and two signs.

`cover` turns the problem into demands, and `drafts` turns what the stages prove of them into certificates.
"""
