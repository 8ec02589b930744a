"""From a piece of the domain to a cell: simpler constraints and a box, with the lemmas that prove both.

For the piece (1 - x^2 - y^2)^3 >= 0, x >= y, y >= x, construction.py takes these steps, and lemmas.py records them.

simplification.py  removes powers, finds linear equations  x = y, 1 - 2 y^2 >= 0
bounding/          finds a box                             -0.71 <= x, y <= 0.71
singular.py        finds singular points                   none; y^2 <= x^3 would have (0, 0), found by solutions.py
wedges.py          adds constraints at those               none
planning.py        joins each cell to what must be proved on it, as a goal for `relax`
"""
