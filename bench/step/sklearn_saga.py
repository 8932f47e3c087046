"""Prints the seconds that scikit-learn's SAGA takes for so many epochs of a Lasso.

Usage: sklearn_saga.py FILE.svm LAMBDA EPOCHS
"""

import sys
import time
import warnings

import numpy as np
from sklearn.datasets import load_svmlight_file
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model._sag import sag_solver


def main() -> None:
    x, y = load_svmlight_file(sys.argv[1])
    x.indices, x.indptr = x.indices.astype(np.int32), x.indptr.astype(np.int32)
    rows, cols = x.shape
    warnings.simplefilter("ignore", ConvergenceWarning)
    started = time.perf_counter()
    # No estimator offers SAGA for squared loss with an L1 penalty, so call what they call.
    # The extra coefficient asks for an intercept.
    _, epochs, _ = sag_solver(
        x,
        y,
        loss="squared",
        alpha=0.0,
        beta=rows * float(sys.argv[2]),
        max_iter=int(sys.argv[3]),
        tol=0.0,
        random_state=0,
        warm_start_mem={"coef": np.zeros((cols + 1, 1))},
        is_saga=True,
    )
    if epochs != int(sys.argv[3]):
        sys.exit(f"stopped after only {epochs} epochs")
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
