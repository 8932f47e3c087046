"""Fits a matrix that lives on a cluster, by growing a working set that is solved here."""

import logging
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ._blocks import Query, Scan
from ._cluster import RemoteMatrix
from ._matrix import Matrix
from ._problem import Model, Problem, coefficients
from ._solve import fit_each
from ._types import Floats, Indices

_FIRST_FETCH = 500
_TIGHTEST = 1e-16

_log = logging.getLogger("lariat.dask")


@dataclass(frozen=True)
class Objective:
    y: Floats
    shares: Floats  # the weights, scaled to sum to 1
    alpha: float
    l1_ratio: float
    fit_intercept: bool
    positive: bool


class _WorkingSet:
    """The columns fetched so far, in order of arrival, and their coefficients."""

    def __init__(self, rows: int) -> None:
        self.columns: Indices = np.zeros(0, dtype=np.int64)
        self.data = sparse.csc_array((rows, 0))
        self.coef: Floats = np.zeros(0)

    def add(self, remote: RemoteMatrix, columns: Indices) -> None:
        self.data = sparse.hstack([self.data, remote.take(columns)], format="csc")
        self.columns = np.concatenate([self.columns, columns])
        self.coef = np.concatenate([self.coef, np.zeros(len(columns))])

    def solve(self, f: Objective, tol: float, max_epochs: int, n_jobs: int | None) -> Model:
        problem = Problem(
            Matrix(self.data),
            f.y,
            f.alpha,
            l1_ratio=f.l1_ratio,
            fit_intercept=f.fit_intercept,
            weights=f.shares if np.ptp(f.shares) else None,
            lower=np.zeros(len(self.coef)) if f.positive else None,
            start=self.coef,
            tol=tol,
            max_epochs=max_epochs,
        )
        models = fit_each([problem], n_jobs)
        (self.coef,) = coefficients(models, len(self.coef))
        return models[0]


def fit(
    remote: RemoteMatrix, f: Objective, tol: float, max_epochs: int, n_jobs: int | None
) -> tuple[Model, int]:
    """Return the model and the number of rounds.

    Every round adds columns or tightens the working set's tolerance, so the rounds end.
    """
    known = _WorkingSet(remote.rows)
    threshold = f.alpha * f.l1_ratio
    inner_tol, epochs, rounds = tol / 10, 0, 0
    while True:
        rounds += 1
        fitted = known.data @ known.coef
        residual, intercept = _centred(f, f.y - fitted)
        count = max(_FIRST_FETCH, len(known.columns))
        query = Query(f.shares * residual, np.sort(known.columns), threshold, f.positive, count)
        scan = remote.scan(query)
        objective, gap = _certify(f, known.coef, residual, _centred(f, fitted)[0], scan)
        _log.info(
            "round %(round)d: objective %(objective).9g, gap %(gap).3g, "
            "on %(columns)d columns with %(entries)d entries",
            dict(
                round=rounds,
                objective=objective,
                gap=gap,
                columns=len(known.columns),
                entries=known.data.nnz,
            ),
        )
        if gap <= tol * objective:
            status = "converged"
            break
        if epochs >= max_epochs:
            status = "max_epochs"
            break
        if (scan.pulls > threshold).any():
            known.add(remote, np.sort(scan.columns))
        elif inner_tol > _TIGHTEST:
            inner_tol /= 100
        else:
            status = "stalled"
            break
        epochs += known.solve(f, inner_tol, max_epochs - epochs, n_jobs).epochs

    model = Model(known.columns, known.coef, intercept, objective, gap, max(epochs, 1), status)
    return model, rounds


def _centred(f: Objective, vector: Floats) -> tuple[Floats, float]:
    """Take the intercept's share out of a vector, twice so that a large mean leaves nothing."""
    if not f.fit_intercept:
        return vector, 0.0
    mean = float(f.shares @ vector)
    vector = vector - mean
    rest = float(f.shares @ vector)
    return vector - rest, mean + rest


def _certify(
    f: Objective, coef: Floats, residual: Floats, fitted: Floats, scan: Scan
) -> tuple[float, float]:
    """Return the objective, and its duality gap over all columns.

    The dual point is a multiple of the weighted residual: one small enough that no pull passes
    the threshold, or with an L2 penalty the residual itself, which pays for the excess.
    """
    l1, l2 = f.alpha * f.l1_ratio, f.alpha * (1 - f.l1_ratio)
    loss = f.shares @ residual**2 / 2
    penalty = l1 * np.abs(coef).sum() + l2 / 2 * (coef @ coef)
    explained = f.shares @ (residual * fitted)
    scale = l1 / max(scan.strongest, l1)
    gap = (1 - scale) ** 2 * loss + penalty - scale * explained
    if l2 > 0:
        gap = min(gap, penalty - explained + scan.excess / (2 * l2))
    return float(loss + penalty), max(float(gap), 0.0)
