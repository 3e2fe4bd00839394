"""What happens inside a worker process."""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, NoReturn

from certify._language import InputError
from certify._records import record
from certify._run.limits import GIB, RECURSION_LIMIT

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_PR_SET_PDEATHSIG = 1
_size_at_start = 0


@record
class Failure:
    """Why a job has no value. `error` is set when the user's input is at fault."""

    reason: str
    error: InputError | None = None


@record
class Setup:
    """The parent's process id, the bytes that a job may take, and the modules to import first."""

    parent: int
    memory: int
    modules: tuple[str, ...]


def describe(error: BaseException) -> str:
    """An unexpected exception in one short line."""
    if isinstance(error, RecursionError):
        return "the nesting is too deep"
    if isinstance(error, ImportError):
        return f"a required package is not installed ({error})"
    return f"internal error ({type(error).__name__}: {str(error)[:300]})"


def out_of_memory(memory: int) -> Failure:
    return Failure(f"out of memory (the limit is at most {memory / GIB:g} GiB)")


def preload(modules: Sequence[str]) -> None:
    for module in modules:
        with suppress(Exception):  # The job that needs the module reports why it does not load.
            import_module(module)


def serve_from_stdin() -> NoReturn:
    """In a new interpreter, which is told its connection and its setup."""
    from multiprocessing.connection import Connection

    handle, setup = pickle.load(sys.stdin.buffer), pickle.load(sys.stdin.buffer)
    serve(Connection(handle) if isinstance(handle, int) else handle, setup)


def serve(connection: Connection, setup: Setup) -> NoReturn:
    """Answer jobs until the parent is gone. A fork must never return into its parent's code."""
    try:
        _prepare(setup)
        connection.send_bytes(b"")
        while True:
            seconds, job = pickle.loads(connection.recv_bytes())
            _set_alarm(seconds)
            reply = _execute(job, setup.memory)
            _set_alarm(0)
            connection.send_bytes(pickle.dumps(reply))
    finally:
        os._exit(1)


def _prepare(setup: Setup) -> None:
    """No job's clock is running yet."""
    _die_with(setup.parent)
    _reset_signals()
    faulthandler.disable()
    with suppress(OSError):
        os.dup2(2, 1)  # FLINT prints its last words on standard output, where they would spoil --json.
    sys.setrecursionlimit(RECURSION_LIMIT)
    gc.set_threshold(100_000)  # At the default, collections take a large part of the time.
    preload(setup.modules)
    gc.freeze()  # Or else a job pays for going through all that is imported.
    _limit_memory(setup.memory)


def _reset_signals() -> None:
    """The parent's handlers are its own, and what a terminal sends to the whole group is its business."""
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())


def _set_alarm(seconds: float) -> None:
    """It ends this process, even in a call into C, and while the parent is stuck on a full pipe."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, seconds)


def _execute(job: bytes, memory: int) -> tuple[bytes, bool]:
    """The pickled outcome of a pickled job, and whether this worker is fit for another."""
    try:
        function, arguments = pickle.loads(job)
        outcome = pickle.dumps(function(*arguments))
    except MemoryError:
        pass  # Answer once the traceback has let go of the memory.
    except InputError as error:
        return pickle.dumps(Failure(error.message, error)), True
    except BaseException as error:  # Even a SystemExit is only this job's failure.
        return pickle.dumps(Failure(describe(error))), False
    else:
        # Caches that earlier jobs filled must not eat the memory of later ones.
        return outcome, _address_space() - _size_at_start < memory // 8
    return pickle.dumps(out_of_memory(memory)), False


def _die_with(parent: int) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)
    else:
        threading.Thread(target=_exit_after, args=[parent], daemon=True).start()


def _exit_after(parent: int) -> None:
    if sys.platform == "win32":  # There a process keeps the id of a dead parent.
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(1)
    os._exit(1)


def _limit_memory(memory: int) -> None:
    """Allow `memory` bytes beyond what the worker inherited, and never more than the user's own limit."""
    global _size_at_start
    _size_at_start = _address_space()
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        wanted = _size_at_start + memory
        if _size_at_start and (soft == resource.RLIM_INFINITY or wanted < soft):
            resource.setrlimit(resource.RLIMIT_AS, (wanted, hard))


def _address_space() -> int:
    """The size of this process in bytes, or 0 where the system does not tell."""
    if sys.platform == "linux":
        with suppress(OSError), open("/proc/self/statm") as statistics:
            return int(statistics.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
    return 0
