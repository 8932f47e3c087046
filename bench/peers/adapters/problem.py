"""What the worker hands to an adapter, and what it gets back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
# A Fortran-ordered array, or a SciPy CSC matrix with int32 indices.
Matrix = Any
# The coefficients, with a column for each λ, and the intercepts. With several outputs,
# a feature has a row for each in turn, and the intercepts have a column for each.
Models = tuple[Matrix, Vector]
# An adapter's prepare(problem) changes the layout and returns the solve, which is timed.
Solve = Callable[[], Models]


@dataclass(frozen=True)
class Family:
    """What the other losses and penalties need. The defaults are those of the Lasso."""

    penalty: str = "l1"
    delta: float = 0.0
    within: float = 0.0
    outputs: int = 1
    events: Vector = field(default_factory=lambda: np.empty(0))
    offsets: Vector | None = None
    # A label for each column. A group's columns are neighbours.
    groups: Vector = field(default_factory=lambda: np.empty(0))

    def group_bounds(self) -> NDArray[np.int32]:
        """Return the first column of each group, and then the number of columns."""
        return np.flatnonzero(np.diff(self.groups, prepend=-1, append=-1)).astype(np.int32)


@dataclass(frozen=True)
class Problem:
    """A warm-started sequence of fits, with λ on Lariat's scale."""

    x: Matrix
    # It has a column for each response, if there are several.
    y: Vector
    loss: str
    family: Family
    intercept: bool
    lambdas: Vector
    mode: str
    tol: float

    @property
    def logistic(self) -> bool:
        return self.loss == "logistic"

    @property
    def dense(self) -> bool:
        return isinstance(self.x, np.ndarray)

    def column_means(self) -> Vector:
        """Return what an intercept takes off each column."""
        rows, cols = self.x.shape
        means: Vector = self.x.T @ np.full(rows, 1 / rows) if self.intercept else np.zeros(cols)
        return means

    def centred(self) -> tuple[Matrix, Vector]:
        """Return x and its column means, which are subtracted only if x is dense."""
        means = self.column_means()
        return (self.x - means if self.dense and self.intercept else self.x), means

    def moments(self) -> tuple[Matrix, Vector, Vector]:
        """Return XᵀX and Xᵀy for centred data, and the column means, without a copy of x."""
        means = self.column_means()
        gram = self.x.T @ self.x
        gram = gram if self.dense else gram.toarray(order="C")
        gram -= np.outer(len(self.y) * means, means)
        return gram, self.x.T @ (self.y - self.response_mean()), means

    def shifted(self) -> tuple[Matrix, Vector]:
        """Return x, centred if it is dense, and what was subtracted from each column.

        Solvers that step on the intercept converge far sooner on centred columns.
        """
        return self.centred() if self.dense else (self.x, np.zeros(self.x.shape[1]))

    def response_mean(self) -> Any:
        """Return a number, or one for each of several responses."""
        return self.y.mean(axis=0) if self.intercept else 0.0

    def through_means(self, path: Callable[..., Any], **options: object) -> Models:
        """Run a path function that takes centred data, as scikit-learn's do."""
        x, means = self.centred()
        mean = self.response_mean()
        if self.intercept and not self.dense:
            options.update(X_offset=means, X_scale=np.ones(len(means)))
        coefs = path(x, self.y - mean, alphas=self.lambdas, tol=self.tol, **options)[1]
        if self.y.ndim > 1:  # the axes are outputs, features and λ
            return coefs.reshape((-1, len(self.lambdas)), order="F"), mean - (means @ coefs).T
        return coefs, mean - means @ coefs


# No peer stops at an iteration limit: the harness cuts it off by time.
UNLIMITED = 10**9
