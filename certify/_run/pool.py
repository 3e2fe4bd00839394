"""Jobs in worker processes, each under a limit of time and memory, with results in order."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import pebble

from certify._run import worker
from certify._run.limits import Limits, deep_recursion
from certify._run.worker import Failure

__all__ = ["Failure", "Job", "Pool", "Task", "run_jobs"]

T = TypeVar("T")

# Forking spares each worker the import of SymPy, but is safe on Linux alone.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"


@dataclass(frozen=True)
class Job:
    """A call of a module-level function. Arguments and value must pickle.

    `seconds` replaces the pool's time limit.
    """

    function: Callable[..., object]
    arguments: tuple[object, ...]
    seconds: float | None = None


# Runs in the parent: yields jobs one after another, is sent each one's value or Failure, returns a result.
Task = Generator[Job, Any, T]
_Reply = Future[tuple[bytes, bool]]


def run_jobs(jobs: Iterable[Job], limits: Limits, preload: Sequence[str] = ()) -> list[Any]:
    """Each job's value, or a Failure, in the order of the jobs."""

    def single(job: Job) -> Task[Any]:
        return (yield job)

    with Pool(limits, preload) as pool:
        return list(pool.run(map(single, jobs)))


class Pool:
    """Workers start on demand, with the modules in `preload` imported, and end with the `with` block.

    Each worker is a pebble pool of its own. The workers of one pebble pool share a lock and a pipe,
    so one that is killed at the wrong moment would take the others' jobs with it.
    """

    def __init__(self, limits: Limits, preload: Sequence[str] = ()) -> None:
        self.limits = limits
        self._preload = tuple(preload)
        self._workers: set[pebble.ProcessPool] = set()
        self._idle: list[pebble.ProcessPool] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._retire(*self._workers)
        self._idle.clear()

    def run(self, tasks: Iterable[Task[T]]) -> Iterator[T]:
        """The tasks' results in order, each as soon as it and those before it are known."""
        waiting = enumerate(tasks)
        running: dict[_Reply, tuple[int, Task[T], pebble.ProcessPool, float]] = {}
        finished: dict[int, T] = {}
        due, capacity = 0, self.limits.workers

        def advance(index: int, task: Task[T], outcome: object) -> None:
            try:
                job = task.send(outcome)
            except StopIteration as end:
                finished[index] = end.value
                return
            seconds = self.limits.seconds if job.seconds is None else job.seconds
            try:
                process, reply = self._start(job, seconds)
            except MemoryError:
                advance(index, task, worker.out_of_memory(self.limits.memory))
            except (OSError, RuntimeError) as error:
                advance(index, task, Failure(f"cannot start a worker process ({error.__cause__ or error})"))
            else:
                running[reply] = index, task, process, seconds

        while True:
            while len(running) < capacity and (upcoming := next(waiting, None)):
                advance(*upcoming, None)
            while due in finished:
                yield finished.pop(due)
                due += 1
            if not running:
                return
            # Without a timeout, Ctrl-C does not end the wait on Windows.
            for reply in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                index, task, process, seconds = running.pop(reply)
                advance(index, task, self._collect(process, reply, seconds))

    def _start(self, job: Job, seconds: float) -> tuple[pebble.ProcessPool, _Reply]:
        with deep_recursion():
            payload = pickle.dumps((job.function, job.arguments))
        if self._idle and not self._idle[-1].active:
            self._retire(*self._idle)
            self._idle.clear()
        process = self._idle.pop() if self._idle else self._new_worker()
        with _interrupts_held():
            return process, process.schedule(worker.execute, (payload, self.limits.memory), timeout=seconds)

    def _new_worker(self) -> pebble.ProcessPool:
        if START_METHOD == "fork":
            worker.preload(self._preload)
        # pebble looks for timeouts and for its own end by polling, by default every 0.1 s.
        pebble.CONSTS.sleep_unit = min(0.004 * (len(self._workers) + 1), 0.1)
        pebble.CONSTS.term_timeout = 0.05  # A worker has nothing to tidy up before it is killed.
        process = pebble.ProcessPool(
            max_workers=1,
            initializer=worker.prepare,
            initargs=(os.getpid(), self.limits.memory, self._preload),
            context=multiprocessing.get_context(START_METHOD),
        )
        self._workers.add(process)
        return process

    def _collect(self, process: pebble.ProcessPool, reply: _Reply, seconds: float) -> object:
        reusable = False
        try:
            payload, reusable = reply.result()
            with deep_recursion():
                return pickle.loads(payload)
        except TimeoutError:
            return Failure(f"time limit of {seconds:g} s reached")
        except MemoryError:
            return worker.out_of_memory(self.limits.memory)
        except pebble.ProcessExpired as death:
            return Failure(_cause_of_death(death.exitcode))
        except BrokenExecutor:  # It died before pebble saw it take the job.
            return Failure("the worker process died")
        except Exception as error:
            return Failure(worker.describe(error))
        finally:
            if reusable:
                self._idle.append(process)
            else:
                self._retire(process)

    def _retire(self, *processes: pebble.ProcessPool) -> None:
        # `join` kills the worker, then waits for a thread that may be stuck writing a job to it.
        closers = [threading.Thread(target=process.join, daemon=True) for process in processes]
        with _interrupts_held():
            for process, closer in zip(processes, closers, strict=True):
                process.stop()  # type: ignore[no-untyped-call]
                closer.start()
            for closer in closers:
                closer.join(timeout=2)
            self._workers.difference_update(processes)


def _cause_of_death(status: int | None) -> str:
    if status is None or status >= 0:
        return f"the worker process died (exit status {status})"
    name = next((known.name for known in signal.Signals if known == -status), f"signal {-status}")
    # FLINT and GMP abort when an allocation fails; the kernel kills.
    guess = ", most likely out of memory" if name in ("SIGABRT", "SIGKILL") else ""
    return f"the worker process died ({name}{guess})"


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Delay Ctrl-C and SIGTERM. Threads and workers that start meanwhile inherit the block."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
