"""Version 3, by docs/format-3.md: the proofs of version 1, with a weight, a parity or a degree for each variable.

problem       the weight and the directions
certificate   the whole, and the theorem
"""
