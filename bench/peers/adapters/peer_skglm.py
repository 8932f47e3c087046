"""skglm's solvers, called beneath its estimators to spare their checks and copies."""

from collections.abc import Callable
from typing import Any

import numpy as np
from skglm import datafits, penalties, solvers

from problem import UNLIMITED, Models, Problem, Solve

# GroupBCD allocates a number for each of its rounds.
GROUP_ROUNDS = 100_000
# Newton's steps overshoot their tolerance so far that one many times λ can be enough.
NEWTON_HEADROOM = {"logistic": 10, "poisson": 100, "cox": 100}


def grouping(problem: Problem) -> tuple[Any, Any]:
    return problem.family.group_bounds(), np.arange(problem.x.shape[1], dtype=np.int32)


def make_loss(problem: Problem) -> Any:
    if problem.family.penalty == "joint":
        return datafits.QuadraticMultiTask()
    if problem.family.penalty != "l1":
        return {
            "squared": datafits.QuadraticGroup,
            "logistic": datafits.LogisticGroup,
            "poisson": datafits.PoissonGroup,
        }[problem.loss](*grouping(problem))
    return {
        "squared": None if problem.mode == "gram" else datafits.Quadratic(),
        "logistic": datafits.Logistic(),
        "poisson": datafits.Poisson(),
        "huber": datafits.Huber(problem.family.delta),
        "cox": datafits.Cox(use_efron=False),
    }[problem.loss]


def make_penalty(problem: Problem, steps_intercept: bool) -> Callable[[float], Any]:
    family = problem.family
    if family.penalty in ("l1", "joint"):
        return lambda strength: (penalties.L1 if family.outputs == 1 else penalties.L2_1)(strength)
    bounds, columns = grouping(problem)
    weights = (1 - family.within) * np.sqrt(np.diff(bounds))
    if family.penalty == "group":
        return lambda strength: penalties.WeightedGroupL2(strength, weights, bounds, columns)
    # It counts the intercept as a feature.
    within = np.append(np.full(len(columns), family.within), np.zeros(int(steps_intercept)))
    return lambda strength: penalties.WeightedL1GroupL2(strength, weights, within, bounds, columns)


def make_solver(problem: Problem, steps_intercept: bool) -> Any:
    penalty = problem.family.penalty
    limits = {"max_iter": UNLIMITED, "fit_intercept": steps_intercept}
    if problem.mode == "newton":
        return (solvers.ProxNewton if penalty == "l1" else solvers.GroupProxNewton)(**limits)
    if problem.mode == "gram":
        return solvers.GramCD(use_acc=True, greedy_cd=False, **limits)
    if penalty in ("l1", "joint"):
        return (solvers.AndersonCD if penalty == "l1" else solvers.MultiTaskBCD)(**limits)
    strategy = "subdiff" if penalty == "group" else "fixpoint"
    return solvers.GroupBCD(GROUP_ROUNDS, fit_intercept=steps_intercept, ws_strategy=strategy)


def null_intercept(problem: Problem) -> float:
    """Return the intercept of the model without features, or a start near it."""
    y, offsets = problem.y, problem.family.offsets
    match problem.loss:
        case "logistic":
            return float(2 * np.arctanh(y.mean()))
        case "poisson":
            return float(np.log(y.mean() / (1 if offsets is None else np.exp(offsets).mean())))
        case "huber":
            return float(np.median(y))
    return 0.0


def prepare(problem: Problem) -> Solve:
    squared, cox = problem.loss == "squared", problem.loss == "cox"
    # Centring removes the intercept from a dense problem with squared loss.
    steps_intercept = problem.intercept and not cox and not (squared and problem.dense)
    solver, loss = make_solver(problem, steps_intercept), make_loss(problem)
    penalty = make_penalty(problem, steps_intercept)
    family = problem.family

    headroom = NEWTON_HEADROOM[problem.loss] if problem.mode == "newton" else 1

    def solve() -> Models:
        x, means = problem.shifted()
        mean = problem.response_mean() if squared else 0.0
        y = np.column_stack([problem.y, family.events]) if cox else problem.y - mean
        cols = x.shape[1]
        w = np.zeros((cols + steps_intercept, *problem.y.shape[1:]))
        fitted = np.zeros(problem.y.shape)
        if steps_intercept:
            w[-1] = fitted[:] = null_intercept(problem)
        if family.offsets is not None:
            fitted += family.offsets  # it has no option for them, but only ever adds to this
        path = np.empty((len(problem.lambdas), *w.shape))
        for k, strength in enumerate(problem.lambdas):
            solver.tol = headroom * problem.tol * strength  # it bounds the gradient's violation
            w = solver.solve(x, y, loss, penalty(strength), w, fitted, run_checks=False)[0]
            path[k] = w
        coefs, intercepts = path[:, :cols], mean + path[:, cols:].sum(axis=1)
        if problem.dense:
            intercepts -= np.moveaxis(coefs, 1, -1) @ means
        return coefs.reshape(len(path), -1).T, intercepts

    return solve
