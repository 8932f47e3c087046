"""adelie's naive and covariance methods."""

from typing import Any

import adelie

from problem import UNLIMITED, Models, Problem, Solve


def prepare(problem: Problem) -> Solve:
    options = {
        "lmda_path": problem.lambdas,
        "tol": problem.tol,
        "max_iters": UNLIMITED,
        "early_exit": False,
        "progress_bar": False,
    }
    matrix = (adelie.matrix.dense if problem.dense else adelie.matrix.sparse)(problem.x)

    def coefficients(state: Any) -> Any:
        betas = state.betas
        if betas.shape[0] != len(problem.lambdas):
            raise RuntimeError(f"the path ended early: {state.error}")
        return betas.T

    def naive() -> Models:
        if problem.logistic:
            loss = adelie.glm.binomial((problem.y + 1) / 2)
        else:
            loss = adelie.glm.gaussian(problem.y)
        state = adelie.grpnet(
            matrix, loss, intercept=problem.intercept, irls_tol=problem.tol, **options
        )
        return coefficients(state), state.intercepts

    def covariance() -> Models:
        gram, correlations, means = problem.moments()
        rows = len(problem.y)
        gram /= rows
        state = adelie.gaussian_cov(gram.T, correlations / rows, **options)
        coefs = coefficients(state)
        return coefs, problem.response_mean() - means @ coefs

    return covariance if problem.mode == "covariance" else naive
