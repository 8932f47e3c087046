"""glum's coordinate descent within IRLS, on the matrix types of its own library, tabmat."""

import numpy as np
import sklearn
import tabmat
from glum import GeneralizedLinearRegressor

from problem import UNLIMITED, Matrix, Models, Problem, Solve

sklearn.set_config(assume_finite=True, skip_parameter_validation=True)

# A row's curvature is updated only if it moved by this share of the most that any did.
# That saves up to a fifth of a logistic fit, beside the default of 0.
STALE_ROW_SHARE = 0.1
FAMILIES = {"squared": "normal", "logistic": "binomial", "poisson": "poisson"}


def factor_end(x: Matrix, first: int) -> int | None:
    """Return where the indicators of one factor end, if they begin at a given column."""
    rows = x.shape[0]
    start = x.indptr[first]
    end = int(np.searchsorted(x.indptr, start + rows))
    if end == len(x.indptr) or x.indptr[end] != start + rows:
        return None
    entries = slice(start, start + rows)
    once_each = np.bincount(x.indices[entries], minlength=rows).all()
    return end if end > first + 1 and once_each and (x.data[entries] == 1).all() else None


def as_factors(x: Matrix) -> Matrix:
    """Store each run of indicator columns as one code a row, as glum does a data frame's."""
    parts, columns, others = [], [], []
    first = 0
    while first < x.shape[1]:
        end = factor_end(x, first)
        if end is None:
            others.append(first)
            first += 1
            continue
        levels = np.arange(end - first)
        codes = (x[:, first:end] @ levels).astype(np.int32)
        parts.append(tabmat.CategoricalMatrix(codes, categories=levels))
        columns.append(first + levels)
        first = end
    if others:
        rest = tabmat.from_csc(x[:, others])
        parts += rest.matrices
        columns += [np.array(others)[within] for within in rest.indices]
    return tabmat.SplitMatrix(parts, columns)


def prepare(problem: Problem) -> Solve:
    x = as_factors(problem.x) if problem.mode == "factors" else tabmat.as_tabmat(problem.x)
    y = (problem.y + 1) / 2 if problem.logistic else problem.y
    model = GeneralizedLinearRegressor(
        family=FAMILIES[problem.loss],
        alpha=problem.lambdas,
        alpha_search=True,
        l1_ratio=1.0,
        fit_intercept=problem.intercept,
        solver="irls-cd",
        # It bounds the sum of the gradient's violations.
        gradient_tol=problem.tol * problem.lambdas[-1] * x.shape[1],
        hessian_approx=STALE_ROW_SHARE,
        max_iter=UNLIMITED,
        check_input=False,
        force_all_finite=False,
        copy_X=False,
    )

    def solve() -> Models:
        model.fit(x, y, offset=problem.family.offsets)
        return model.coef_path_.T, np.broadcast_to(model.intercept_path_, len(problem.lambdas))

    return solve
