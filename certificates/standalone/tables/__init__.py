"""Problems whose f is a table, by "Data" and "Rows" in docs/format-3.md.

columns     the signs of expressions at many rows
table       the rows, and those that lie in a set or a cell
rows        the proof that goals hold at each row
"""
