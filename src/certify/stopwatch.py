"""Reports each stage to a progress display, and adds up the time spent in it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class Stopwatch:
    """Seconds by stage. Time in a stage within another counts for the outer one."""

    progress: Callable[[str], None] | None = None
    seconds: dict[str, float] = field(default_factory=dict)
    _running: bool = False

    @contextmanager
    def stage(self, name: str, doing: str) -> Iterator[None]:
        """Time the body as part of the named stage."""
        if self.progress:
            self.progress(doing)
        outermost, self._running, start = not self._running, True, time.perf_counter()
        try:
            yield
        finally:
            if outermost:
                self._running = False
                self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - start
