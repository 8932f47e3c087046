"""A fit's input and output, in the library's terms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._matrix import Matrix
from ._types import Floats, Indices

MAX_EPOCHS = 100_000


@dataclass(frozen=True)
class Problem:
    """lariat.h describes the fields, but for the last four."""

    matrix: Matrix
    y: Floats  # with a column for each response, if there are several
    lambdas: ArrayLike = ()
    loss: str = "squared"
    l1_ratio: float = 1.0
    fit_intercept: bool = True
    weights: Floats | None = None
    penalty_factors: Floats | None = None
    lower: Floats | None = None
    upper: Floats | None = None
    start: Floats | None = None  # with a row for each output
    solver: str = "auto"
    tol: float = 1e-6
    max_epochs: int = MAX_EPOCHS
    seed: int = 0
    outputs: int = 1
    joint: bool = False
    offsets: Floats | None = None
    huber_delta: float = 0.0
    events: Floats | None = None
    ties: str = ""
    groups: Indices | None = None
    within: float = 0.0
    standardize: bool = False
    max_features: int = 0
    criterion: str = ""
    noise_variance: float = 0.0
    finite_if_separable: bool = False
    gap_without_penalty: bool = False
    verbose: int = 0
    name: str = "fit"  # in lines of progress


@dataclass(frozen=True)
class Model:
    index: Indices  # into the coefficients of one output after another
    value: Floats
    intercept: float | Floats  # an array if there are several outputs
    objective: float
    gap: float
    epochs: int
    status: str
    huber_delta: float = 0.0
    degrees_of_freedom: float = np.nan
    criterion: float = np.nan
    noise_variance: float = np.nan


def coefficients(
    models: Sequence[Model], features: int, with_intercept: bool = False, dtype: DTypeLike = float
) -> Floats:
    """Return one dense row for each output of each model, with any intercept last."""
    rows = np.zeros((len(models), np.size(models[0].intercept), features + with_intercept), dtype)
    for outputs, model in zip(rows, models, strict=True):
        outputs[np.divmod(model.index, features)] = model.value
        if with_intercept:
            outputs[:, -1] = model.intercept
    return rows.reshape(-1, rows.shape[2])


def intercepts(models: Sequence[Model]) -> Floats:
    """Return the intercept of each row of `coefficients`."""
    return np.ravel([model.intercept for model in models])


def predictions(problem: Problem, path: Sequence[Model], rows: Indices) -> Floats:
    """Return linear predictions by row, model and output, reading only the columns in use."""
    cols = problem.matrix.cols
    used = np.unique(np.concatenate([model.index for model in path]) % cols)
    coefs = np.zeros((len(used), len(path), problem.outputs))
    for step, model in enumerate(path):
        coefs[np.searchsorted(used, model.index % cols), step, model.index // cols] = model.value
    constants = intercepts(path)
    fitted: Floats = problem.matrix.data[:, used][rows] @ coefs.reshape(len(used), len(constants))
    fitted += constants
    if problem.offsets is not None:
        fitted += problem.offsets[rows, None]
    return fitted.reshape(len(rows), len(path), problem.outputs)
