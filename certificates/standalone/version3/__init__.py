"""Version 3, by docs/format-3.md: version 1 with a weight, a parity or a list of degrees.

problem       the weight and the directions
certificate   the whole, and the theorem
"""
