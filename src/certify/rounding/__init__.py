"""The second stage: from the relaxation's solution in long floats to proofs in exact numbers. None of it is trusted.

`proofs` leads a solution through the others. In the order of the data, on `f=x^3 domain=[-1,1]`:

    strict     finds a p that meets every condition with room to spare. Here there is no condition
    upper      rounds z and the squares, and raises c by a last digit to cover what they then miss: E <= 0.25 + 1e-32
    lower/     rounds the peaks 1/2 and 1 and their weights, so that they cancel the space exactly: E >= 0.25
    enclosure  holds both proofs, or what stood in their way
    exact/     recognises E = 1/4, p = 3x/4 and all the rest in one number field, where that can be done
"""
