"""Solutions that owe nothing to Lariat: the objectives as written, and SciPy's L-BFGS-B."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, special

# It takes linear predictions, and returns the mean loss and its gradient.
Loss = Callable[[Any], tuple[float, Any]]


def poisson(y: Any, w: Any) -> Loss:
    constant = special.xlogy(y, y) - y
    return lambda t: (w @ (np.exp(t) - y * t + constant) / w.sum(), w * (np.exp(t) - y) / w.sum())


def huber(y: Any, w: Any, delta: float) -> Loss:
    return lambda t: (
        w @ special.huber(delta, t - y) / w.sum(),
        w * np.clip(t - y, -delta, delta) / w.sum(),
    )


def cox(y: Any, w: Any, efron: bool = False) -> Loss:
    """Efron's rule is for weights of 1."""
    times, deaths = y[:, 0], w * y[:, 1]
    at_risk = (times >= times[:, None]) * 1.0
    if efron:
        tied = (times == times[:, None]) & (deaths > 0)
        at_risk -= tied * (np.tril(tied, -1).sum(axis=1) / np.maximum(tied.sum(axis=1), 1))[:, None]
    at_risk, dead = at_risk[deaths > 0], deaths[deaths > 0]

    def loss(t: Any) -> tuple[float, Any]:
        risks = w * np.exp(t)
        sums = at_risk @ risks
        slopes = risks * (dead / sums @ at_risk) - deaths
        return (dead @ np.log(sums) - deaths @ t) / w.sum(), slopes / w.sum()

    return loss


def multinomial(codes: Any) -> Loss:
    rows = np.arange(len(codes))

    def loss(t: Any) -> tuple[float, Any]:
        t = t - t.max(axis=1, keepdims=True)
        shares = np.exp(t)
        sums = shares.sum(axis=1)
        shares /= sums[:, None]
        shares[rows, codes] -= 1
        return np.mean(np.log(sums) - t[rows, codes]), shares / len(codes)

    return loss


def solve(
    X: Any, loss: Loss, l1: float, l2: float = 0, outputs: tuple[int, ...] = (), offsets: Any = 0
) -> tuple[Any, Any, float]:
    """Return the coefficients, the intercept and the objective of an elastic net.

    The coefficients are split by sign, and join in batches until none that is left out would move.
    """
    coef, intercept = np.zeros((X.shape[1], *outputs)), np.zeros(outputs)
    free = np.zeros(coef.shape, dtype=bool)
    # Columns of unit size suit L-BFGS-B.
    sizes = np.sqrt(np.asarray((X.multiply(X) if hasattr(X, "multiply") else X**2).mean(axis=0)))
    units = np.broadcast_to(
        1 / np.maximum(sizes, 1e-9).reshape(-1, *[1] * len(outputs)), coef.shape
    )

    def objective(point: Any) -> tuple[float, Any]:
        up, down = point[intercept.size :].reshape(2, -1) * units[free]
        coef[free], intercept[...] = up - down, point[: intercept.size].reshape(outputs)
        value, slopes = loss(X @ coef + intercept + offsets)
        pulls = (X.T @ slopes + l2 * coef)[free]
        value += l1 * (up + down).sum() + l2 / 2 * (coef**2).sum()
        by_sign = (l1 + pulls) * units[free], (l1 - pulls) * units[free]
        return value, np.concatenate([np.ravel(slopes.sum(axis=0)), *by_sign])

    while True:
        scaled = coef[free] / units[free]
        start = np.concatenate([intercept.ravel(), scaled.clip(0), (-scaled).clip(0)])
        bounds = [(None, None)] * intercept.size + [(0, None)] * (2 * len(scaled))
        limits = dict(ftol=1e-16, gtol=1e-11, maxiter=10_000, maxcor=20)
        best = optimize.minimize(objective, start, jac=True, bounds=bounds, options=limits)
        value, _ = objective(best.x)
        missing = ~free & (np.abs(X.T @ loss(X @ coef + intercept + offsets)[1]) > l1)
        if not missing.any():
            return coef, intercept, value
        free |= missing
