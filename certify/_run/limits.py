"""What one theorem may cost."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from certify._records import record

GIB = 2**30
MAX_WORKERS = 64
RECURSION_LIMIT = 10_000


@record
class Limits:
    """Seconds and bytes for each job, and how many jobs run at once (None: one for each core)."""

    seconds: float = 60.0
    memory: int = 2 * GIB
    jobs: int | None = None

    @property
    def workers(self) -> int:
        return min(self.jobs or _usable_cores(), MAX_WORKERS)

    @property
    def search_seconds(self) -> float:
        """The engine's share, which leaves it time to say why it gave up, or the checker time to check."""
        return 0.85 * self.seconds


def _usable_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


_recursion_lock = threading.RLock()
_recursion_limits: list[int] = []
"""What each open `deep_recursion` found, in any thread. The first entry is the caller's own limit."""


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Room to walk or pickle the deepest syntax tree or certificate that the readers admit."""
    with _recursion_lock:
        _recursion_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_recursion_limits[-1], RECURSION_LIMIT))
    try:
        yield
    finally:
        with _recursion_lock:
            sys.setrecursionlimit(_recursion_limits.pop())
