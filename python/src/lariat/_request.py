"""The library's functions, called on a Problem."""

import ctypes
import math
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._matrix import address, contiguous
from ._problem import Model, Problem
from ._progress import Reporter
from ._types import Floats


class Request:
    """The leading arguments of a C call, and the arrays that they point into."""

    def __init__(self, p: Problem, threads: int, cancel: ctypes.c_int) -> None:
        self._problem = p
        self._vectors = _vectors(p)
        self._options = _library.Options(
            size=ctypes.sizeof(_library.Options),
            cancel=ctypes.pointer(cancel),
            tol=max(float(p.tol), sys.float_info.min),  # to C, zero means the default
            max_epochs=min(p.max_epochs, sys.maxsize),
            max_features=min(p.max_features, sys.maxsize),
            threads=threads,
            no_intercept=not p.fit_intercept,
            outputs=p.outputs if p.outputs > 1 else 0,
            **{name: getattr(p, name) for name in _NUMBERS},
            **{name: getattr(p, name).encode() for name in _NAMES},
            **{name: address(vector) for name, vector in self._vectors.items() if name != "y"},
        )

    def lambda_max(self) -> float:
        value = ctypes.c_double()
        self._send("lariat_lambda_max", ctypes.byref(value))
        return value.value

    def grid_ends(self) -> Floats:
        ends = np.empty(2)
        self._send("lariat_grid", len(ends), 0.0, address(ends))
        return ends

    def fit(self) -> list[Model]:
        """Return the models in the order of the lambdas, less any that the path ended before."""
        lambdas = np.array(self._problem.lambdas, dtype=np.float64, ndmin=1)
        order = np.argsort(-lambdas, kind="stable")
        falling = lambdas[order]
        slots = (ctypes.POINTER(_library.RawModel) * len(order))()
        reporter = Reporter(self._problem.name, self._problem.verbose)
        if self._problem.verbose:
            self._options.progress = _library.ProgressCallback(reporter.hear)
        try:
            self._send("lariat_fit", len(order), address(falling), slots)
            reporter.flush()
            return [self._read(slots[k].contents) for k in np.argsort(order) if slots[k]]
        finally:
            for slot in slots:
                _library.load().lariat_model_free(slot)

    def _send(self, name: str, *arguments: object) -> None:
        handle, y = self._problem.matrix.handle, address(self._vectors["y"])
        _library.call(name, handle, y, ctypes.byref(self._options), *arguments)

    def _read(self, raw: _library.RawModel) -> Model:
        outputs, cols = raw.output[: raw.outputs], self._problem.matrix.cols
        view = np.ctypeslib.as_array
        return Model(
            np.concatenate(
                [view(o.index, (o.nonzeros,)) + k * cols for k, o in enumerate(outputs)]
            ),
            np.concatenate([view(o.value, (o.nonzeros,)) for o in outputs]),
            raw.intercept if len(outputs) == 1 else np.array([o.intercept for o in outputs]),
            raw.objective,
            raw.gap,
            min(max(math.ceil(raw.epochs), 1), self._problem.max_epochs),
            raw.status.decode(),
            raw.huber_delta,
            raw.degrees_of_freedom,
            raw.criterion,
            raw.noise_variance,
        )


# The fields that a Problem and lariat_options share, beside the vectors.
_NUMBERS = "l1_ratio", "seed", "joint", "huber_delta", "within", "standardize", "noise_variance"
_NAMES = "loss", "solver", "ties", "criterion"


def _vectors(p: Problem) -> dict[str, NDArray[Any]]:
    rows, cols = p.matrix.rows, p.matrix.cols
    lengths = dict.fromkeys(["weights", "offsets", "events"], rows)
    lengths |= dict.fromkeys(["penalty_factors", "lower", "upper"], cols)
    vectors = {
        name: contiguous(vector, length, name)
        for name, length in lengths.items()
        if (vector := getattr(p, name)) is not None
    }
    responses = 1 if p.loss == "multinomial" else p.outputs
    vectors["y"] = contiguous(np.ravel(p.y, order="F"), rows * responses, "y")
    if p.start is not None:
        vectors["start"] = contiguous(np.ravel(p.start), cols * p.outputs, "start")
    if p.groups is not None:
        vectors["groups"] = contiguous(p.groups, cols, "groups", np.int32)
    return vectors
