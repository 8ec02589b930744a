"""The meaning of each key of a problem."""
