"""How a long computation looks at the time limit of the search that asked for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


@contextmanager
def watched_by(check: Callable[[], None]) -> Iterator[None]:
    """The check ends the enclosed computation by an exception of its own."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def check_time() -> None:
    _check.get()()
