"""What happens inside a worker process."""

from __future__ import annotations

import faulthandler
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module

from certify._language import InputError
from certify._run.limits import GIB, RECURSION_LIMIT

_PR_SET_PDEATHSIG = 1
_size_at_start = 0


@dataclass(frozen=True)
class Failure:
    """Why a job has no value. `error` is set when the user's input is at fault."""

    reason: str
    error: InputError | None = None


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


def prepare(parent: int, memory: int, modules: Sequence[str]) -> None:
    """Set up a new worker. No job's clock is running yet."""
    # A handler written in Python would have to wait for the end of a C call.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
    _die_with(parent)
    faulthandler.disable()
    with suppress(OSError):
        os.dup2(2, 1)  # FLINT prints its last words on standard output, where they would spoil --json.
    sys.setrecursionlimit(RECURSION_LIMIT)
    preload(modules)
    _limit_memory(memory)


def execute(job: bytes, memory: int) -> tuple[bytes, bool]:
    """The pickled outcome of a pickled job, and whether this worker is fit for another."""
    try:
        function, arguments = pickle.loads(job)
        outcome = pickle.dumps(function(*arguments))
    except MemoryError:
        pass  # Answer once the traceback has let go of the memory.
    except InputError as error:
        return pickle.dumps(Failure(error.message, error)), True
    except BaseException as error:  # pebble would raise even a SystemExit again in the parent.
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
        threading.Thread(target=_exit_after_parent, daemon=True).start()


def _exit_after_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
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
