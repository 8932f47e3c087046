"""The type names that the package shares."""

from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Sparse(Protocol):
    """Any SciPy sparse matrix or array."""

    def tocsc(self) -> Any: ...


Data: TypeAlias = ArrayLike | Sparse
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.integer[Any]]
Seed: TypeAlias = int | np.random.RandomState | None
