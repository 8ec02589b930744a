"""The errors that a caller may catch. Each message is one line that names the cause."""


class CertifyError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(CertifyError, ValueError):
    """The problem, a flag or a path cannot be used as given."""


class Rejected(CertifyError):
    """A certificate does not prove its claim, or cannot be read."""
