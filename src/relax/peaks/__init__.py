"""Where the goals bind, and the weights that make a signature of those points.

extrema.py    the peaks, in doubles
polishing.py  one peak, to any number of digits
span.py       the slopes at a point, in an orthonormal basis
signature.py  the choice of peaks, and the weights that cancel the slopes
"""
