"""Exact questions about sets that polynomial inequalities give."""
