"""What all versions take from docs/format.md.

values    the shape of JSON values
text      rationals, polynomials, roots and maps
claim     the field and the claim
squares   sums of squares, which prove that a polynomial is >= 0
wording   a set and the claim, in the words of the theorem
"""
