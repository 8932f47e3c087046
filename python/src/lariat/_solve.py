"""Runs fits in Go, side by side and open to Ctrl-C."""

import ctypes
import math
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning

from . import _library
from ._matrix import Matrix, address, contiguous
from ._types import Floats, Indices

T = TypeVar("T")

MAX_EPOCHS = 100_000
# So many fits spend more on passes over rows than one conversion costs.
_MANY_FITS = 4
# joblib sets this in its workers, to share the cores out. It is read once, as OpenMP reads it,
# since starting a local Dask cluster sets it in the client too.
_THREAD_LIMIT = os.environ.get("OMP_NUM_THREADS", "")


@dataclass(frozen=True)
class Problem:
    """All that a fit needs, in the library's terms."""

    matrix: Matrix
    y: Floats
    lambdas: ArrayLike = ()
    loss: str = "squared"
    l1_ratio: float = 1.0
    fit_intercept: bool = True
    weights: Floats | None = None
    penalty_factors: Floats | None = None
    lower: Floats | None = None
    upper: Floats | None = None
    start: Floats | None = None
    solver: str = "auto"
    tol: float = 1e-6
    max_epochs: int = MAX_EPOCHS
    seed: int = 0


@dataclass(frozen=True)
class Model:
    index: Indices
    value: Floats
    intercept: float
    objective: float
    gap: float
    epochs: int
    status: str


def fit_paths(problems: Sequence[Problem], n_jobs: int | None = None) -> list[list[Model]]:
    """Return, for each problem, one model for each of its lambdas."""
    return _run(_fit, problems, n_jobs)


def fit_each(problems: Sequence[Problem], n_jobs: int | None = None) -> list[Model]:
    """Return the model of each problem, which has one lambda."""
    return [model for (model,) in fit_paths(problems, n_jobs)]


def fit_targets(problems: Sequence[Problem], n_jobs: int | None) -> list[Model]:
    """Like fit_each, for problems on one matrix. The library cannot see how many there are."""
    if len(problems) >= _MANY_FITS:
        matrix = problems[0].matrix.by_columns()
        problems = [replace(problem, matrix=matrix) for problem in problems]
    return fit_each(problems, n_jobs)


def lambda_maxima(problems: Sequence[Problem], n_jobs: int | None = None) -> list[float]:
    return _run(_lambda_max, problems, n_jobs)


def grid_ends(problems: Sequence[Problem], n_jobs: int | None = None) -> list[Floats]:
    """Return, for each problem, the first and last lambda of the library's own grid."""
    return _run(_grid_ends, problems, n_jobs)


def coefficients(models: Sequence[Model], features: int) -> Floats:
    """Return one dense row for each model."""
    rows = np.zeros((len(models), features))
    for row, model in zip(rows, models, strict=True):
        row[model.index] = model.value
    return rows


def warn_if_short(models: Iterable[Model]) -> None:
    """Warn the caller of the public function that calls this one."""
    short = [model for model in models if model.status != "converged"]
    if not short:
        return
    last = short[-1]
    cause = "reached max_iter" if last.status == "max_epochs" else "stalled on rounding"
    remedy = "max_iter or tol" if last.status == "max_epochs" else "tol"
    subject = "The fit" if len(short) == 1 else f"{len(short)} fits stopped short, and the last"
    gap = "" if math.isnan(last.gap) else f" and duality gap {last.gap:.3g}"
    warnings.warn(
        f"Objective did not converge. {subject} {cause}, with objective {last.objective:.6g}{gap}. "
        f"Increase {remedy}.",
        ConvergenceWarning,
        stacklevel=3,
    )


class _Request:
    """The leading arguments of a C call, and the arrays that they point into."""

    def __init__(self, p: Problem, threads: int, cancel: ctypes.c_int) -> None:
        rows, cols = p.matrix.rows, p.matrix.cols
        lengths = dict(weights=rows, penalty_factors=cols, lower=cols, upper=cols, start=cols)
        self._y = contiguous(p.y, rows, "y")
        self._vectors = {
            name: contiguous(vector, length, name)
            for name, length in lengths.items()
            if (vector := getattr(p, name)) is not None
        }
        options = _library.Options(
            size=ctypes.sizeof(_library.Options),
            l1_ratio=p.l1_ratio,
            loss=p.loss.encode(),
            solver=p.solver.encode(),
            cancel=ctypes.pointer(cancel),
            tol=max(float(p.tol), sys.float_info.min),  # to C, zero means the default
            max_epochs=min(p.max_epochs, sys.maxsize),
            seed=p.seed,
            threads=threads,
            no_intercept=not p.fit_intercept,
            **{name: address(vector) for name, vector in self._vectors.items()},
        )
        self.max_epochs: int = options.max_epochs
        self._arguments = p.matrix.handle, address(self._y), ctypes.byref(options)

    def send(self, name: str, *arguments: object) -> None:
        _library.call(name, *self._arguments, *arguments)


def _lambda_max(problem: Problem, request: _Request) -> float:
    value = ctypes.c_double()
    request.send("lariat_lambda_max", ctypes.byref(value))
    return value.value


def _grid_ends(problem: Problem, request: _Request) -> Floats:
    ends = np.empty(2)
    request.send("lariat_grid", len(ends), 0.0, address(ends))
    return ends


def _fit(problem: Problem, request: _Request) -> list[Model]:
    lambdas = np.array(problem.lambdas, dtype=np.float64, ndmin=1)
    order = np.argsort(-lambdas, kind="stable")
    falling = lambdas[order]
    slots = (ctypes.POINTER(_library.RawModel) * len(order))()
    try:
        request.send("lariat_fit", len(order), address(falling), slots)
        return [_read(slots[k].contents, request.max_epochs) for k in np.argsort(order)]
    finally:
        for slot in slots:
            _library.load().lariat_model_free(slot)


def _read(raw: _library.RawModel, max_epochs: int) -> Model:
    return Model(
        index=np.ctypeslib.as_array(raw.index, (raw.nonzeros,)).copy(),
        value=np.ctypeslib.as_array(raw.value, (raw.nonzeros,)).copy(),
        intercept=raw.intercept,
        objective=raw.objective,
        gap=raw.gap,
        epochs=min(max(math.ceil(raw.epochs), 1), max_epochs),
        status=raw.status.decode(),
    )


def _run(
    job: Callable[[Problem, _Request], T], problems: Sequence[Problem], n_jobs: int | None
) -> list[T]:
    """Run jobs on other threads, which leaves this one free to take a signal and cancel them."""
    threads = _thread_count(n_jobs)
    workers = min(threads, len(problems))
    cancel = ctypes.c_int(0)

    def work(problem: Problem) -> T:
        return job(problem, _Request(problem, threads // workers, cancel))

    pool = ThreadPoolExecutor(workers, thread_name_prefix="lariat")
    try:
        results = []
        for future in [pool.submit(work, problem) for problem in problems]:
            # A signal that lands on another thread is noticed only when this one wakes.
            while not future.done():
                wait([future], timeout=0.1)
            results.append(future.result())
        return results
    finally:
        cancel.value = 1
        pool.shutdown(cancel_futures=True)


def _thread_count(n_jobs: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cores = cores or 1
    if n_jobs is not None:
        return int(min(n_jobs, cores) if n_jobs > 0 else max(cores + 1 + n_jobs, 1))
    return min(int(_THREAD_LIMIT) or cores, cores) if _THREAD_LIMIT.isdecimal() else cores
