"""The errors that a caller may catch. Each message is one line that names the cause."""


class CertifyError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(CertifyError, ValueError):
    """The problem, a flag or a path cannot be used as given."""


class Contradictory(InputError):
    """It is proved that no p meets the conditions. `certificate` is that proof, which the checker has accepted."""

    def __init__(self, message: str, certificate: bytes = b"") -> None:
        super().__init__(message)
        self.certificate = certificate


class Rejected(CertifyError):
    """A certificate does not prove its claim, or cannot be read."""
