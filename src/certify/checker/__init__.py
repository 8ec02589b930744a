"""The trusted part: it imports FLINT and the standard library alone.

`check` follows docs/format.md, section by section: `text`, `statement`, `upper` with `sums`, then `signature` and
`nearby`. The arithmetic is in `polynomial`, `roots`, `algebra`, `maps` and `points`. A reader who asks only whether an
accepted claim is true can skip `limits` and `costs`, and every call of them: they can only reject.
"""

from certify.checker.certificate import check

__all__ = ["check"]
