"""Writes the files in tables/, parquet/ and workbooks/.

Needs pandas, pyarrow, fastparquet, openpyxl and XlsxWriter.
"""

import datetime
import decimal
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent


def folder(name: str) -> Path:
    shutil.rmtree(HERE / name, ignore_errors=True)
    (HERE / name).mkdir()
    return HERE / name


def write_customers(out: Path) -> None:
    """One table with the usual column types, categories and gaps."""
    rows = 40
    random = np.random.default_rng(7)
    table = pd.DataFrame(
        {
            "age": random.integers(18, 80, rows),
            "income": random.normal(50, 10, rows).round(2),
            "visits": pd.array(random.integers(0, 9, rows), dtype="Int32"),
            "share": (random.integers(0, 64, rows) / 64).astype("float32"),
            "member": random.random(rows) < 0.5,
            "insured": pd.array(random.random(rows) < 0.5, dtype="boolean"),
            "city": random.choice(["Zürich", "Oslo", "Lima, Peru"], rows),
            "plan": pd.Categorical(random.choice(["basic", "plus"], rows)),
            "smoker": random.choice(["yes", "no"], rows),
            "joined": pd.date_range("2024-01-05", periods=rows),
        }
    )
    table["y"] = (table.income + 9 * (table.city == "Oslo") + table.visits).astype(float).round(2)
    for k, name in enumerate(["income", "visits", "insured", "city", "plan"]):
        table.loc[[k, 20 + k], name] = None
    table.to_csv(out / "customers.csv", index=False)
    table.to_parquet(out / "customers.parquet")
    table.to_excel(out / "customers.xlsx", index=False, engine="openpyxl")
    table.index = pd.Index(list(random.permutation(rows)))
    table.to_parquet(out / "indexed.parquet", engine="fastparquet")
    table.to_excel(out / "indexed.xlsx", engine="xlsxwriter")


def write_encodings(out: Path) -> None:
    """One table of several pages and row groups, stored in every way."""
    k = np.arange(300)
    table = pa.table(
        {
            "int32": pa.array((k - 150) * 14_000_000 * (-1) ** k, pa.int32(), mask=k % 7 == 0),
            "int64": k * k,
            "float": pa.array(k / 4, pa.float32()),
            "bool": pa.array(k % 3 == 0, mask=k % 5 == 0),
            "text": pa.array([f"level {i % 11}" for i in k], mask=k >= 250),
        }
    )
    small = {"row_group_size": 200, "data_page_size": 1, "write_batch_size": 150}
    small |= {"store_schema": False, "write_statistics": False, "write_page_checksum": True}
    for codec in ["snappy", "gzip", "brotli", "zstd", "lz4"]:
        pq.write_table(table, out / f"same-{codec}.parquet", compression=codec, **small)
    delta, split = "DELTA_BINARY_PACKED", "BYTE_STREAM_SPLIT"
    small |= {"use_dictionary": False, "write_page_checksum": False}
    for name, version, codec, encodings in [
        ("plain", "1.0", "none", ["PLAIN"] * 5),
        ("delta", "2.0", "none", [delta, delta, split, "RLE", "DELTA_BYTE_ARRAY"]),
        ("split", "2.0", "zstd", [split, split, split, "RLE", "DELTA_LENGTH_BYTE_ARRAY"]),
    ]:
        pq.write_table(
            table,
            out / f"same-{name}.parquet",
            compression=codec,
            data_page_version=version,
            column_encoding=dict(zip(table.column_names, encodings, strict=True)),
            **small,
        )


def write_types(out: Path) -> None:
    moment = datetime.datetime(2024, 1, 5, 9, 30)
    table = pa.table(
        {
            "uint32": pa.array([2**32 - 1], pa.uint32()),
            "uint64": pa.array([2**64 - 1], pa.uint64()),
            "code": [2**53 + 1],
            "half": np.array([-1.5], np.float16),
            "decimal": pa.array([decimal.Decimal("-12.34")], pa.decimal128(9, 2)),
            "wide": pa.array([decimal.Decimal("-0.1")], pa.decimal128(38, 30)),
            "date": [moment.date()],
            "time": [moment.time()],
            "moment": [moment],
            "nothing": [None],
            "pair": [{"a": 1, "b": [2]}],
            "y": [7],
        }
    )
    plain = {"store_schema": False, "write_statistics": False, "compression": "none"}
    pq.write_table(table, out / "types.parquet", store_decimal_as_integer=True, **plain)
    pq.write_table(
        table, out / "types-int96.parquet", use_deprecated_int96_timestamps=True, **plain
    )


def write_sheets(out: Path) -> None:
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["See the other sheets"])
    sales = book.create_sheet("Sales")
    for row in [["Sales by region"], [], ["a", "b", "y"], [1, 0.125, 2], [4, 0.5, 1234.5]]:
        sales.append(row)
    sales["B4"].number_format = "0%"
    sales["C5"].number_format = '[Red]#,##0 "days"'
    sales["A9"].number_format = "0.0"  # an empty cell with a style
    kinds = book.create_sheet("Kinds")
    moment = datetime.datetime(2024, 1, 5, 9, 30)
    kinds.append([1.234, "1.234", True, None, moment.date(), moment, moment.time(), "=1+1", "#N/A"])
    book.save(out / "sheets.xlsx")


write_customers(folder("tables"))
parquet = folder("parquet")
write_encodings(parquet)
write_types(parquet)
write_sheets(folder("workbooks"))
