"""Writes the files under arrays/ with NumPy and SciPy. Each holds the same matrix."""

from pathlib import Path

import numpy as np
import scipy.sparse

folder = Path(__file__).parent / "arrays"
folder.mkdir(exist_ok=True)
matrix = np.array([[1, 0, 2], [0, 100, 3]])

for name, dtype, order, version in [
    ("c_float64", "<f8", "C", (1, 0)),
    ("fortran_float32", "<f4", "F", (2, 0)),
    ("c_float16", "<f2", "C", (3, 0)),
    ("fortran_big_endian_float64", ">f8", "F", (1, 0)),
    ("c_big_endian_int16", ">i2", "C", (1, 0)),
    ("c_uint8", "u1", "C", (1, 0)),
]:
    array = matrix.astype(dtype)
    with (folder / f"{name}.npy").open("wb") as file:
        stored = np.asfortranarray(array) if order == "F" else array
        np.lib.format.write_array(file, stored, version)

scipy.sparse.save_npz(folder / "csr.npz", scipy.sparse.csr_array(matrix))
scipy.sparse.save_npz(
    folder / "csc.npz", scipy.sparse.csc_matrix(matrix, dtype="f4"), compressed=False
)
repeated = ([3.0, 60.0, 2.0, 1.0, 40.0], ([1, 1, 0, 0, 1], [2, 1, 2, 0, 1]))
scipy.sparse.save_npz(folder / "coo.npz", scipy.sparse.coo_array(repeated))
