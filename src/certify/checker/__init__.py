"""From a certificate's bytes to the theorem that it proves. Trusted: it needs only FLINT and the standard library.

It reads as the specification does. `text` reads the file, and `certificate` hands it to `version1/` (docs/format.md) or
`version2/` (docs/format-2.md), which return a `theorem`. `verdict/` proves what `certify check` says. Both use:

    claim       the variables, the field and the claim
    squares     lemmas, boxes and sums of squares
    maps        symmetries, their orbits, and means over them
    polynomial  exact polynomials; `roots` isolates their real roots, and `fields` computes with those

A reader who asks only whether an accepted claim is true can skip `limits`, `costs` and their calls: they only reject.
"""

from certify.checker.certificate import check

__all__ = ["check"]
