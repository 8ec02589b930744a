"""A proved theorem as text, JSON, SymPy objects, LaTeX and pictures. Everything shown comes from the checker."""
