"""From a tight solution to an exact candidate. Everything here is a guess until the checker accepts it.

`search` leads. It finds the `field`, recognises in it the `ranges` of the Gram matrices and the points (`families`),
solves for the `weights`, picks the `simplest` polynomial, and completes the `squares`.
"""
