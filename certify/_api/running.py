"""A call in this process, or in a worker that a time limit can stop."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar, cast

from certify._language import InputError
from certify._run.limits import Limits, deep_recursion
from certify._run.worker import Failure

T = TypeVar("T")


def limits_for(timeout: float) -> Limits:
    if not timeout > 0:
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    return Limits(seconds=min(timeout, 1e9), jobs=1)


def call(timeout: float | None, function: Callable[..., T], *arguments: object) -> T | Failure:
    if timeout is None:
        with deep_recursion():
            return function(*arguments)
    from certify._run.pool import Job, run_jobs

    (value,) = run_jobs([Job(function, arguments)], limits_for(timeout))
    if isinstance(value, Failure) and value.error:
        raise value.error
    return cast(T | Failure, value)
