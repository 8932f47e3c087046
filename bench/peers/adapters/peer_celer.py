"""celer's Lasso, group Lasso and multi-task Lasso. Its logistic regression has no intercept."""

from functools import partial

import numpy as np
import sklearn
from celer import celer_path
from celer.homotopy import mtl_path

from problem import UNLIMITED, Problem, Solve

sklearn.set_config(assume_finite=True)


def prepare(problem: Problem) -> Solve:
    path = partial(celer_path, pb="lasso")
    if problem.family.penalty == "joint":
        path = partial(mtl_path)
    elif problem.family.penalty == "group":
        sizes = np.diff(problem.family.group_bounds())
        path = partial(celer_path, pb="grouplasso", groups=sizes.tolist(), weights=np.sqrt(sizes))
    return partial(
        problem.through_means,
        path,
        prune=1,
        max_iter=10_000,  # it allocates a number for each
        max_epochs=UNLIMITED,
    )
