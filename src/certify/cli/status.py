"""The exit statuses."""

PROVED = 0
REFUTED = 1  # a certificate is rejected, or the candidate is not optimal
BAD_INPUT = 2
FELL_SHORT = 3
INTERNAL_ERROR = 70  # EX_SOFTWARE; Python's own status for a crash would read as REFUTED
INTERRUPTED = 130  # as a shell reports SIGINT
CLOSED_PIPE = 141  # as a shell reports SIGPIPE
