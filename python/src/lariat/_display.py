"""PathDisplay."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._curves import coefficient_path, cv_curves
from ._grid import DEFAULT_COUNT, DEFAULT_EPS
from ._types import Data

# The opacity of the band of one standard error, light enough to show the curves through it.
_BAND_OPACITY = 0.2
# matplotlib has ten colours, so a longer legend would not tell the curves apart.
_LONGEST_LEGEND = 10


class PathDisplay:
    """A plot of curves against the penalty: a path of coefficients, or a cross-validation.

    Make one with `from_estimator` or `from_cv`, or from what `lasso_path` returns, as
    ``PathDisplay(alphas, coefs).plot()``. It needs matplotlib.

    Parameters
    ----------
    penalties : array of shape (n_penalties,), or that of `values`
    values : array of shape (..., n_penalties)
        The curves. Those that are zero throughout are not drawn.
    errors : array with the shape of `values`
        The half-width of a band round each curve.
    labels : list of str
        A name for each curve.
    chosen : float
        The penalty to mark.
    xlabel, ylabel : str

    Attributes
    ----------
    ax_, figure_
        matplotlib's axes and figure.
    lines_, bands_, chosen_line_
        Its artists: two lists, and a line or None.
    """

    def __init__(
        self,
        penalties: ArrayLike,
        values: ArrayLike,
        *,
        errors: ArrayLike | None = None,
        labels: list[str] | None = None,
        chosen: float | None = None,
        xlabel: str = "alpha",
        ylabel: str = "Coefficient",
    ) -> None:
        self.penalties, self.values, self.errors = penalties, values, errors
        self.labels, self.chosen, self.xlabel, self.ylabel = labels, chosen, xlabel, ylabel

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        X: Data,
        y: ArrayLike,
        *,
        alphas: int | ArrayLike = DEFAULT_COUNT,
        eps: float = DEFAULT_EPS,
        ax: Any = None,
        line_kw: dict[str, Any] | None = None,
        **fit_params: Any,
    ) -> Self:
        """Fit and plot the path of any of Lariat's estimators, which is left as it was.

        `alphas` and `eps` are as in `lasso_path`. A classifier's path is drawn against C.
        The penalty that a fitted CV estimator chose is marked.
        """
        curves = coefficient_path(estimator, X, y, alphas, eps, fit_params)
        return cls(**vars(curves)).plot(ax, line_kw=line_kw)

    @classmethod
    def from_cv(
        cls, estimator: Any, *, ax: Any = None, line_kw: dict[str, Any] | None = None
    ) -> Self:
        """Plot a fitted CV estimator's mean score and standard error, or a `LassoIC`'s curve."""
        return cls(**vars(cv_curves(estimator))).plot(ax, line_kw=line_kw)

    def plot(self, ax: Any = None, *, line_kw: dict[str, Any] | None = None) -> Self:
        """Draw on the axes, or on new ones. `line_kw` goes to matplotlib's `plot`."""
        values = np.asarray(self.values)
        if values.ndim == 0 or np.shape(self.penalties) not in (values.shape, values.shape[-1:]):
            raise ValueError(
                f"values has the shape {values.shape}, but its last axis must follow the "
                f"penalties, which have the shape {np.shape(self.penalties)}"
            )
        penalties, values, errors = (
            np.broadcast_to(array, values.shape).reshape(-1, values.shape[-1])
            for array in (self.penalties, values, 0 if self.errors is None else self.errors)
        )
        self.ax_ = ax = _new_axes() if ax is None else ax
        self.figure_ = ax.figure
        self.lines_: list[Any] = []
        self.bands_: list[Any] = []
        for k in np.flatnonzero(values.any(axis=1)):
            order = np.argsort(penalties[k])
            x, y, error = penalties[k, order], values[k, order], errors[k, order]
            style = {"label": self.labels[k] if self.labels else None} | (line_kw or {})
            self.lines_ += ax.plot(x, y, **style)
            if self.errors is not None:
                shade = dict(color=self.lines_[-1].get_color(), alpha=_BAND_OPACITY)
                self.bands_.append(ax.fill_between(x, y - error, y + error, **shade))
        self.chosen_line_ = None
        if self.chosen is not None:
            self.chosen_line_ = ax.axvline(self.chosen, color="black", linestyle="--")
        ax.set(xscale="log", xlabel=self.xlabel, ylabel=self.ylabel)
        if self.labels and 0 < len(self.lines_) <= _LONGEST_LEGEND:
            ax.legend()
        return self


def _new_axes() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(
            "PathDisplay needs lariat-lasso installed with its extra [plot]"
        ) from error
    return pyplot.subplots()[1]
