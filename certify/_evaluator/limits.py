"""The two ways in which evaluation fails, and the limits that keep it short."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, ParamSpec, TypeVar

from certify._language.syntax import Expr

# Stored certificates rely on these: they may rise, never fall.
MAX_WORK = 6_000_000  # steps of arithmetic; one on long numbers counts as many
MAX_BITS = 2**18  # the size of a number
PRECISIONS = (64, 256, 1024, 4096)  # bits of ball arithmetic, tried in turn
MAX_PRECISION_NEARBY = 1024  # for a whole neighbourhood of a point
MAX_PRECISION_GAMMA = 1024

_Arguments = ParamSpec("_Arguments")
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class NoValue(Exception):
    """The expression is undefined at the point. The evaluator fills in where."""

    def __init__(self, cause: str, subexpression: Expr | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.subexpression = subexpression
        self.indices: dict[str, int] = {}

    def __str__(self) -> str:
        where = ", ".join(f"{index} = {value}" for index, value in reversed(self.indices.items()))
        return f"{self.cause} at {where}" if where else self.cause


class Diverges(NoValue):
    """Whether it does depends on the values of all its variables."""


class CannotTell(Exception):
    """Neither a value nor the lack of one was established."""


class OutOfWork(CannotTell):
    def __init__(self) -> None:
        super().__init__(f"the evaluation passes the limit of {MAX_WORK:,} steps")


class TooLarge(CannotTell):
    def __init__(self) -> None:
        super().__init__(f"a number passes the limit of {MAX_BITS:,} bits")


@dataclass
class Budget:
    """What a computation may still use. Its cache dies with it, so that counts are reproducible."""

    work: int = MAX_WORK
    precision: int = PRECISIONS[-1]
    cache: dict[Any, Any] = field(default_factory=dict)


_current: ContextVar[Budget | None] = ContextVar("budget", default=None)


def current() -> Budget:
    return _current.get() or Budget()


def spend(steps: int) -> None:
    allowed = _current.get() or Budget()
    if steps > allowed.work:
        raise OutOfWork
    allowed.work -= steps


def each(compute: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """One part without a value leaves the whole without one, even if other parts are in doubt."""
    results, doubt = [], None
    for item in items:
        try:
            results.append(compute(item))
        except OutOfWork:
            raise
        except CannotTell as error:
            spend(10)
            doubt = doubt or error
    if doubt:
        raise doubt
    spend(len(results))
    return results


def remembered(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Keep the function's results for as long as the budget lasts."""

    def cached(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        cache, key = current().cache, (function, *arguments, *options.items())
        spend(2)
        if key not in cache:
            cache[key] = function(*arguments, **options)
        result: _Result = cache[key]
        return result

    return cached


@contextmanager
def budget(work: int = MAX_WORK, precision: int = PRECISIONS[-1], separate: bool = False) -> Iterator[Budget]:
    """Limit the enclosed computation. Unless it is `separate`, an enclosing budget limits it too."""
    outer = (None if separate else _current.get()) or Budget(work, precision)
    granted = min(work, outer.work)
    inner = Budget(granted, min(precision, outer.precision))
    token = _current.set(inner)
    try:
        yield inner
    except RecursionError:
        raise CannotTell("the value is nested too deeply") from None
    finally:
        _current.reset(token)
        outer.work -= granted - inner.work
