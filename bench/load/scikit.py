"""Times scikit-learn's LIBSVM loader on one file, and prints the result as JSON."""

import json
import sys
import time
import zlib

from sklearn.datasets import load_svmlight_file

start = time.perf_counter()
rows, response = load_svmlight_file(sys.argv[1])
seconds = time.perf_counter() - start

# The conversion to CSC, which a fit also needs, is not timed.
columns = rows.tocsc()
columns.eliminate_zeros()
checksum = 0
for array, dtype in [
    (columns.indptr, "i8"),
    (columns.indices, "i4"),
    (columns.data, "f8"),
    (response, "f8"),
]:
    checksum = zlib.crc32(array.astype(dtype).tobytes(), checksum)
print(json.dumps({"Seconds": seconds, "Checksum": checksum}))
