"""Version 1, by the sections of docs/format.md.

problem       the problem, and the points of a lower proof
upper         the upper proof
signature     the lower proof, in its three kinds
nearby
point
proofs        the top level
certificate   the whole, and the theorem
"""
