"""celer's Lasso. Its logistic regression has no intercept."""

from functools import partial

import sklearn
from celer import celer_path

from problem import UNLIMITED, Problem, Solve

sklearn.set_config(assume_finite=True)


def prepare(problem: Problem) -> Solve:
    return partial(
        problem.through_means,
        celer_path,
        pb="lasso",
        prune=1,
        max_iter=10_000,  # it allocates a number for each
        max_epochs=UNLIMITED,
    )
