"""Numerical proposals. Nothing here is trusted, and nothing here imports `certify`."""
