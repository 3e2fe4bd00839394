"""Jobs in worker processes, each under a limit of time and memory, with results in order."""

from __future__ import annotations

import pickle
import signal
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any, Self, TypeVar

from certify._records import record
from certify._run import launch, worker
from certify._run.launch import Worker, signals_held
from certify._run.limits import Limits, deep_recursion
from certify._run.worker import Failure

__all__ = ["Failure", "Job", "Pool", "Task", "run_jobs"]

T = TypeVar("T")

START_SECONDS = 120.0
TICK_SECONDS = 0.1
_PENDING = object()


@record
class Job:
    """A call of a module-level function. Arguments and value must pickle.

    `seconds` replaces the pool's time limit.
    """

    function: Callable[..., object]
    arguments: tuple[object, ...]
    seconds: float | None = None


# Runs in the parent: yields jobs one after another, is sent each one's value or Failure, returns a result.
Task = Generator[Job, Any, T]


def run_jobs(jobs: Iterable[Job], limits: Limits, preload: Sequence[str] = ()) -> list[Any]:
    """Each job's value, or a Failure, in the order of the jobs."""
    with Pool(limits, preload) as pool:
        return list(pool.run(map(as_task, jobs)))


def as_task(job: Job) -> Task[Any]:
    return (yield job)


@dataclass
class _Assignment:
    """A job that a worker has, or gets once it is ready: the job's clock starts only then."""

    worker: Worker
    seconds: float
    deadline: float
    unsent: bytes | None


class Pool:
    """Workers start on demand, with the modules in `preload` imported, and end with the `with` block."""

    def __init__(self, limits: Limits, preload: Sequence[str] = ()) -> None:
        self.limits = limits
        self._preload = tuple(preload)
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with signals_held():
            self._idle.clear()
            while self._workers:
                self._workers.pop().end()

    def run(self, tasks: Iterable[Task[T]], tick: Callable[[], object] = lambda: None) -> Iterator[T]:
        """The tasks' results in order, each as soon as it and those before it are known.

        `tick` is called again and again while the pool waits, so that a display needs no thread.
        """
        waiting = enumerate(tasks)
        running: dict[int, tuple[Task[T], _Assignment]] = {}
        finished: dict[int, T] = {}
        due, capacity = 0, self.limits.workers

        def advance(index: int, task: Task[T], outcome: object) -> None:
            try:
                job = task.send(outcome)
            except StopIteration as end:
                finished[index] = end.value
                return
            try:
                running[index] = task, self._assign(job)
            except MemoryError:
                advance(index, task, worker.out_of_memory(self.limits.memory))
            except (OSError, RuntimeError) as error:
                advance(index, task, Failure(f"cannot start a worker process ({error})"))

        try:
            while True:
                while len(running) < capacity and (upcoming := next(waiting, None)):
                    advance(*upcoming, None)
                while due in finished:
                    yield finished.pop(due)
                    due += 1
                if not running:
                    return
                if not wait([each.worker.connection for _, each in running.values()], TICK_SECONDS):
                    tick()
                for index, (task, assignment) in list(running.items()):
                    if (outcome := self._outcome(assignment)) is not _PENDING:
                        del running[index]
                        advance(index, task, outcome)
        finally:
            for _, assignment in running.values():
                self._retire(assignment.worker)

    def _assign(self, job: Job) -> _Assignment:
        seconds = self.limits.seconds if job.seconds is None else job.seconds
        with deep_recursion():
            message = pickle.dumps((seconds, pickle.dumps((job.function, job.arguments))))
        while self._idle:
            idle = self._idle.pop()
            try:
                idle.connection.send_bytes(message)
            except OSError:  # It died while it was idle.
                self._retire(idle)
            else:
                return _Assignment(idle, seconds, time.monotonic() + seconds, None)
        if launch.forks():
            worker.preload(self._preload)
        with signals_held():
            self._workers.add(new := Worker(self.limits.memory, self._preload))
        return _Assignment(new, seconds, time.monotonic() + START_SECONDS, message)

    def _outcome(self, assignment: _Assignment) -> object:
        """The job's value, or a Failure, or _PENDING."""
        connection = assignment.worker.connection
        try:
            if not connection.poll():
                if time.monotonic() < assignment.deadline:
                    return _PENDING
                self._retire(assignment.worker)
                if assignment.unsent:
                    return Failure(f"a worker process did not start within {START_SECONDS:g} s")
                return _out_of_time(assignment.seconds)
            message = connection.recv_bytes()
            if assignment.unsent:
                connection.send_bytes(assignment.unsent)
                assignment.deadline, assignment.unsent = time.monotonic() + assignment.seconds, None
                return _PENDING
        except (EOFError, OSError):
            return _death(self._retire(assignment.worker), assignment.seconds)
        except MemoryError:
            self._retire(assignment.worker)
            return worker.out_of_memory(self.limits.memory)
        return self._unpack(assignment.worker, message)

    def _unpack(self, sender: Worker, message: bytes) -> object:
        reusable = False
        try:
            payload, reusable = pickle.loads(message)
            with deep_recursion():
                return pickle.loads(payload)
        except MemoryError:
            return worker.out_of_memory(self.limits.memory)
        except Exception as error:
            return Failure(worker.describe(error))
        finally:
            if reusable:
                self._idle.append(sender)
            else:
                self._retire(sender)

    def _retire(self, spent: Worker) -> int:
        """Its exit status."""
        with signals_held():
            if spent not in self._workers:
                return 0
            self._workers.remove(spent)
            return spent.end()


def _out_of_time(seconds: float) -> Failure:
    return Failure(f"time limit of {seconds:g} s reached")


def _death(status: int, seconds: float) -> Failure:
    if status >= 0:
        return Failure(f"the worker process died (exit status {status})")
    name = next((known.name for known in signal.Signals if known == -status), f"signal {-status}")
    if name == "SIGALRM":
        return _out_of_time(seconds)
    # FLINT and GMP abort when an allocation fails; the kernel kills.
    guess = ", most likely out of memory" if name in ("SIGABRT", "SIGKILL") else ""
    return Failure(f"the worker process died ({name}{guess})")
