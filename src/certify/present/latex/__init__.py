"""A finding as a theorem for a paper. It needs amsmath and amsthm alone, which amsart loads.

lines        formulas broken to fit the margins
hypotheses   the sentences that state the problem
signature    the sentences and the table of the signature
theorem      the whole theorem, with E and p, in LaTeX or in Markdown
"""
