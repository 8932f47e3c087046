"""Times pandas and OneHotEncoder on a table of categories, and prints the result as JSON."""

import json
import sys
import time
import zlib

import pandas as pd
from sklearn.preprocessing import OneHotEncoder

start = time.perf_counter()
table = pd.read_csv(sys.argv[1])
response = table.pop("y").to_numpy()
rows = OneHotEncoder().fit_transform(table)
seconds = time.perf_counter() - start

# The conversion to CSC is not timed.
columns = rows.tocsc()
arrays = columns.indptr.astype("i8"), columns.indices.astype("i4"), columns.data
checksum = zlib.crc32(b"".join(a.tobytes() for a in (*arrays, response.astype("f8"))))
print(json.dumps({"Seconds": seconds, "Checksum": checksum}))
