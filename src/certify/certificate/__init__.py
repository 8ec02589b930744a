"""Certificates on their way out. Nothing here is trusted.

A proof is a frozen dataclass: of `proofs` for sums of squares, and of `version1` or `version2` for the rest. `writing`
turns it into JSON and bytes, and `storage` names and saves those. `standalone` runs the second checker or writes a copy
of it, which `bundle` joins from its files.
"""
