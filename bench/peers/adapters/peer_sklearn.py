"""scikit-learn: coordinate descent for squared loss, SAGA or its LIBLINEAR for classes."""

from functools import partial

import numpy as np
import sklearn
from sklearn.linear_model import LogisticRegression, enet_path

from problem import UNLIMITED, Models, Problem, Solve

sklearn.set_config(assume_finite=True, skip_parameter_validation=True)


def prepare(problem: Problem) -> Solve:
    if problem.loss != "squared":
        return prepare_logistic(problem)
    path = partial(
        enet_path,
        l1_ratio=1.0,
        selection="random" if "random" in problem.mode else "cyclic",
        random_state=0,
        max_iter=UNLIMITED,
        check_input=False,
    )

    def through_gram() -> Models:
        gram, correlations, means = problem.moments()
        mean = problem.response_mean()
        # Only its shape is read. A sparse matrix would turn the Gram matrix down.
        x = np.broadcast_to(0.0, problem.x.shape)
        options = {"alphas": problem.lambdas, "tol": problem.tol}
        coefs = path(x, problem.y - mean, precompute=gram, Xy=correlations, **options)[1]
        return coefs, mean - means @ coefs

    if "gram" in problem.mode:
        return through_gram
    return partial(problem.through_means, path, precompute=False)


def prepare_logistic(problem: Problem) -> Solve:
    x, means = problem.shifted()
    x = np.ascontiguousarray(x) if problem.dense else x.tocsr()

    def solve() -> Models:
        model = LogisticRegression(
            l1_ratio=1.0,
            solver=problem.mode,
            tol=problem.tol,
            fit_intercept=problem.intercept,
            # Its LIBLINEAR penalises the intercept, by less as this grows.
            intercept_scaling=100.0,
            max_iter=UNLIMITED,
            warm_start=True,
            random_state=0,
        )
        outputs = problem.family.outputs
        coefs = np.empty((outputs * len(means), len(problem.lambdas)), order="F")
        intercepts = np.empty((len(problem.lambdas), outputs))
        for k, strength in enumerate(problem.lambdas):
            model.set_params(C=1 / (len(problem.y) * strength)).fit(x, problem.y)
            coefs[:, k] = model.coef_.ravel(order="F")
            intercepts[k] = model.intercept_ - model.coef_ @ means
        return coefs, intercepts.squeeze(axis=1) if outputs == 1 else intercepts

    return solve
