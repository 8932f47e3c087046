#!/usr/bin/env bash
# Installs a wheel, and then the checkout's last commit by its git URL, each into a new
# environment outside the checkout, and fits a model in each.
set -euo pipefail
wheel=$(realpath "$1")
checkout=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cat > fit.py <<'PYTHON'
import sys

import numpy as np
from scipy import sparse

import lariat.linear_model

X, y, expected = sparse.csc_array(np.eye(4)), np.arange(4.0), [0, 0, 1, 2]

if __name__ == "__main__":
    assert lariat.__file__.startswith(sys.prefix), lariat.__file__
    model = lariat.linear_model.Lasso(0.25, fit_intercept=False).fit(X, y)
    np.testing.assert_allclose(model.coef_, expected, atol=1e-6)
    if "dask" in sys.argv:
        import dask.array as da
        from distributed import Client

        import lariat.dask

        with Client(n_workers=1, host="127.0.0.1", dashboard_address=None):
            blocks = da.from_array(X, chunks=(-1, 2), asarray=False)
            model = lariat.dask.Lasso(0.25, fit_intercept=False).fit(blocks, y)
        np.testing.assert_allclose(model.coef_, expected, atol=1e-6)
PYTHON

install() {
	"${PYTHON:-python3}" -m venv "$1"
	"$1/bin/pip" install --quiet --no-compile "$2"
}

install wheel "$wheel"
PATH="$scratch/wheel/bin" wheel/bin/python fit.py
echo "The wheel fits a model with no Go on the PATH."

# Older versions of pip refuse this kind of URL unless it has a host.
install git "lariat-lasso[dask] @ git+file://localhost$checkout#subdirectory=python"
git/bin/python fit.py dask
echo "The install from git fits a model, alone and on Dask."
