"""adelie's naive and covariance methods."""

from typing import Any

import adelie
import numpy as np
from scipy import sparse

from problem import UNLIMITED, Models, Problem, Solve


def make_loss(problem: Problem) -> Any:
    y, family = problem.y, problem.family
    match problem.loss:
        case "logistic":
            return adelie.glm.binomial((y + 1) / 2)
        case "poisson":
            return adelie.glm.poisson(y)
        case "multinomial":
            return adelie.glm.multinomial(np.eye(family.outputs)[y.astype(int)])
        case "cox":
            return adelie.glm.cox(np.zeros(len(y)), y, family.events, tie_method="breslow")
    return adelie.glm.gaussian(y) if y.ndim == 1 else adelie.glm.multigaussian(y.copy(order="C"))


def prepare(problem: Problem) -> Solve:
    family = problem.family
    options = {
        "lmda_path": problem.lambdas / family.outputs,  # its loss is a mean over the outputs
        "tol": problem.tol,
        "max_iters": UNLIMITED,
        "early_exit": False,
        "progress_bar": False,
    }
    if family.penalty == "group":
        options["groups"] = family.group_bounds()[:-1].astype(int)
    elif family.penalty == "joint":
        options["penalty"] = np.ones(problem.x.shape[1])
    matrix = (adelie.matrix.dense if problem.dense else adelie.matrix.sparse)(problem.x)

    def coefficients(state: Any) -> Any:
        betas = state.betas
        if betas.shape[0] != len(problem.lambdas):
            raise RuntimeError(f"the path ended early: {state.error}")
        return betas.T

    def naive() -> Models:
        # With several outputs, it has quicker loops for a bare array.
        x, means = problem.x if problem.dense and family.outputs > 1 else matrix, None
        if problem.mode == "centred":
            x, means = problem.shifted()
        state = adelie.grpnet(
            x,
            make_loss(problem),
            offsets=family.offsets,
            intercept=problem.intercept and problem.loss != "cox",
            irls_tol=problem.tol,
            **options,
        )
        coefs, intercepts = coefficients(state), state.intercepts
        if means is not None and family.outputs > 1:
            shifts = sparse.kron(means, sparse.eye(family.outputs)) @ coefs
            intercepts = intercepts - shifts.toarray().T
        return coefs, intercepts

    def covariance() -> Models:
        gram, correlations, means = problem.moments()
        rows = len(problem.y)
        gram /= rows
        state = adelie.gaussian_cov(gram.T, correlations / rows, **options)
        coefs = coefficients(state)
        return coefs, problem.response_mean() - means @ coefs

    return covariance if problem.mode == "covariance" else naive
