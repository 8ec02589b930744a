"""What a theorem is about, and exact computation with it. Trusted: it needs only FLINT and the standard library.

    statement     the `Problem`; `domains` has the sets with names, and `space` the basis
    requirements  the problem as inequalities and equations that are linear in the coefficients of p; `forms` gives each
    expression    trees of calls on polynomials; `functions/` is the table of those that may be called
    constants     exact signs and values: by `balls`, by the test for 0 in `identities`, and by `taylor` for 0/0
    derivatives   of an expression; `terms` multiplies one out, and `writing` gives its text
    intervals     a set in one variable, with exact ends
    table         the rows of a table, and expressions at them
    recurrences   Taylor series in balls, on `products` that avoid a fault in FLINT
    budget        the work and the memory that a certificate may cost

An expression is *expanded* if its abbreviations, such as tan, are written out. A *constant* is one with no variable.
"""
