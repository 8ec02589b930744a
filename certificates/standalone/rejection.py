"""How a check fails."""


class Rejected(Exception):
    """The certificate does not prove its claim. The message says why."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def limit(size: int, most: int, what: str) -> None:
    require(size <= most, f"past the limit of {most:,} {what}")
