"""The proofs of version 1 of the format: docs/format.md."""
