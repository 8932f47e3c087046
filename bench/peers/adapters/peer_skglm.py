"""skglm's solvers, called beneath its estimators to spare their checks and copies."""

import numpy as np
from skglm.datafits import Logistic, Quadratic
from skglm.penalties import L1
from skglm.solvers import AndersonCD, GramCD, ProxNewton

from problem import UNLIMITED, Models, Problem, Solve


def prepare(problem: Problem) -> Solve:
    # Centring removes the intercept from a dense Lasso.
    steps_intercept = problem.intercept and (problem.logistic or not problem.dense)
    limits = {"max_iter": UNLIMITED, "fit_intercept": steps_intercept}
    if problem.logistic:
        solver, loss = ProxNewton(**limits), Logistic()
    elif problem.mode == "gram":
        solver, loss = GramCD(use_acc=True, greedy_cd=False, **limits), None
    else:
        solver, loss = AndersonCD(**limits), Quadratic()

    # Newton's steps overshoot their tolerance so far that one above λ can be enough.
    headroom = 10 if problem.logistic else 1

    def solve() -> Models:
        x, means = problem.shifted()
        mean = 0.0 if problem.logistic else problem.response_mean()
        y = problem.y - mean
        rows, cols = x.shape
        w, fitted = np.zeros(cols + steps_intercept), np.zeros(rows)
        if problem.logistic and problem.intercept:
            w[-1] = fitted[:] = 2 * np.arctanh(y.mean())  # the intercept of the null model
        path = np.empty((len(w), len(problem.lambdas)), order="F")
        for k, strength in enumerate(problem.lambdas):
            solver.tol = headroom * problem.tol * strength  # it bounds the gradient's violation
            w = solver.solve(x, y, loss, L1(strength), w, fitted, run_checks=False)[0]
            path[:, k] = w
        intercepts = mean + path[cols:].sum(axis=0)
        if problem.dense:
            intercepts -= means @ path[:cols]
        return path[:cols], intercepts

    return solve
