"""Work that yields ever better values, and may be cut short."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from typing import TypeVar

from certify.threads import alone

T = TypeVar("T")
Progress = Callable[[str], None] | None


def with_timeout(
    timeout: float | None, progress: Progress, work: Callable[..., Iterable[T]], *arguments: object
) -> Iterator[T | str]:
    """Yield what the work yields and, if it is cut short, why. With a timeout it runs in a process of its own."""
    if timeout is None:
        with alone():
            yield from work(*arguments, progress)
        return
    from certify.workers.pool import CutShort, Pool

    with closing(Pool([work.__module__])) as pool:
        try:
            yield from pool.stream(work, *arguments, timeout=timeout, progress=progress)
        except CutShort as reason:
            yield str(reason)
