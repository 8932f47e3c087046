"""scikit-learn's LARS, which follows the Lasso's path exactly and has no tolerance."""

import numpy as np
import sklearn
from sklearn.linear_model import lars_path, lars_path_gram

from problem import Matrix, Models, Problem, Solve, Vector

sklearn.set_config(assume_finite=True, skip_parameter_validation=True)

# It allocates by its limit on steps, so that is kept to a few for each column that can be active.
STEPS_PER_COLUMN = 8


def interpolate(knots: Vector, coefs: Matrix, lambdas: Vector) -> Matrix:
    """Return the coefficients at each λ. They are linear between the knots, which fall."""
    position = np.interp(-lambdas, -knots, np.arange(len(knots)))
    before = position.astype(int)
    after, share = np.minimum(before + 1, len(knots) - 1), position - before
    return coefs[:, before] * (1 - share) + coefs[:, after] * share


def prepare(problem: Problem) -> Solve:
    rows, cols = problem.x.shape
    # Its tests on λ are absolute, so the response is scaled to make the last λ 1.
    unit = problem.lambdas[-1]
    whole_path = len(problem.lambdas) > 1
    options = {
        "method": "lasso",
        "alpha_min": 1.0,
        "max_iter": STEPS_PER_COLUMN * min(rows, cols),
        "return_path": whole_path,
    }

    def solve() -> Models:
        mean = problem.response_mean()
        if problem.mode == "gram":
            gram, correlations, means = problem.moments()
            knots, _, coefs = lars_path_gram(
                correlations / unit, gram, n_samples=rows, copy_Gram=False, **options
            )
        else:
            x, means = problem.centred()
            y = (problem.y - mean) / unit
            knots, _, coefs = lars_path(x, y, copy_X=x is problem.x, **options)
        if whole_path:
            coefs = unit * interpolate(knots, coefs, problem.lambdas / unit)
        else:
            coefs = unit * coefs[:, None]
        return coefs, mean - means @ coefs

    return solve
