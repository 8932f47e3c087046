"""Runs jobs side by side, and open to Ctrl-C."""

import contextlib
import ctypes
import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from typing import TypeVar

P = TypeVar("P")
T = TypeVar("T")
# It takes a problem, its share of the threads, and the flag that cancels it.
Job = Callable[[P, int, ctypes.c_int], T]

# joblib sets this in its workers, to share the cores out. It is read once, as OpenMP reads it,
# since starting a local Dask cluster sets it in the client too.
_THREAD_LIMIT = os.environ.get("OMP_NUM_THREADS", "")
# A signal that lands on another thread is noticed only when the main one wakes.
_WAKE_SECONDS = 0.1


def run(job: Job[P, T], problems: Sequence[P], threads: int) -> list[T]:
    """Run jobs on other threads, which leaves this one free to take a signal and cancel them.

    A ThreadPoolExecutor would refuse them once the main script has ended.
    """
    count = min(threads, len(problems))
    cancel = ctypes.c_int(0)
    futures: list[Future[T]] = [Future() for _ in problems]
    pending = deque(zip(problems, futures, strict=True))

    def work() -> None:
        with contextlib.suppress(IndexError):  # nothing is pending
            while not cancel.value:
                problem, future = pending.popleft()
                try:
                    future.set_result(job(problem, threads // count, cancel))
                except Exception as error:
                    future.set_exception(error)

    workers = [threading.Thread(target=work, name=f"lariat-{k}") for k in range(count)]
    try:
        try:
            for worker in workers:
                worker.start()
        except RuntimeError:  # Python 3.12 starts no thread while it shuts down
            work()
        return [_result(future) for future in futures]
    finally:
        cancel.value = 1
        for worker in filter(threading.Thread.is_alive, workers):
            worker.join()


def _result(future: "Future[T]") -> T:
    while not future.done():
        wait([future], timeout=_WAKE_SECONDS)
    return future.result()


def thread_count(n_jobs: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cores = cores or 1
    if n_jobs is not None:
        return int(min(n_jobs, cores) if n_jobs > 0 else max(cores + 1 + n_jobs, 1))
    return min(int(_THREAD_LIMIT) or cores, cores) if _THREAD_LIMIT.isdecimal() else cores
