"""Dask DataFrames as data."""

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lariat
import lariat.dask

FEATURES = ["real", "single", "count", "flag", "nullable"]


@pytest.fixture
def table():
    random = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "real": 1e6 + random.normal(size=400),
            "single": random.normal(size=400).astype(np.float32),
            "count": random.poisson(3, 400),
            "flag": random.random(400) < 0.3,
            "nullable": pd.array(random.integers(5, size=400), dtype="Int64"),
            "weight": random.random(400),
            "key": np.arange(400),
        }
    )
    table["y"] = table.real - 1e6 + table.flag - table["count"] / 2 + random.normal(size=400)
    return table.assign(label=np.where(table.y > -1, "high", "low"))


def test_a_filtered_frame(client, table):
    frame = dd.from_pandas(table, npartitions=5)
    frame, table = (t[(t.key > 100) & (t.key % 7 > 0)] for t in (frame, table))
    model = lariat.dask.Lasso(0.02, tol=1e-12).fit(frame[FEATURES], frame.y, frame.weight)
    local = lariat.Lasso(0.02, tol=1e-12).fit(table[FEATURES], table.y, table.weight)
    assert_allclose(model.coef_, local.coef_, atol=1e-7)
    assert model.feature_names_in_.tolist() == FEATURES

    predictions = model.predict(frame[FEATURES])
    assert isinstance(predictions, da.Array)
    assert_allclose(predictions.compute(), local.predict(table[FEATURES]), atol=1e-6)
    assert model.score(frame[FEATURES], table.y) == pytest.approx(
        local.score(table[FEATURES], table.y)
    )
    with pytest.raises(ValueError, match="same order"):
        model.predict(frame[FEATURES[::-1]])


@pytest.mark.parametrize("dtype", ["string", "category"])
def test_labels(client, table, dtype):
    frame = dd.from_pandas(table.astype({"label": dtype}), npartitions=3)
    labels = frame.label.repartition(npartitions=2)
    model = lariat.dask.LogisticRegression(l1_ratio=1, tol=1e-12).fit(frame[FEATURES], labels)
    local = lariat.LogisticRegression(l1_ratio=1, tol=1e-12).fit(table[FEATURES], table.label)
    assert model.classes_.tolist() == ["high", "low"]
    assert_allclose(model.coef_, local.coef_, atol=1e-6)
    assert_array_equal(model.predict(frame[FEATURES]).compute(), local.predict(table[FEATURES]))
    assert_allclose(
        model.predict_proba(frame[FEATURES]).compute(),
        local.predict_proba(table[FEATURES]),
        atol=1e-6,
    )


@pytest.mark.parametrize(
    "weights", [None, da.ones(400, chunks=150)], ids=["alone", "with an array"]
)
def test_rows_keep_their_responses_when_their_order_is_arbitrary(client, table, weights):
    left = dd.from_pandas(table[[*FEATURES, "key"]], npartitions=5)
    right = dd.from_pandas(table[["y", "key"]][::-1], npartitions=4, sort=False)
    frame = left.merge(right, on="key", broadcast=False)
    frame = frame.map_partitions(lambda part: part.sample(frac=1), meta=frame._meta)
    model = lariat.dask.Lasso(0.02, tol=1e-12).fit(frame[FEATURES], frame.y, weights)
    local = lariat.Lasso(0.02, tol=1e-12).fit(table[FEATURES], table.y)
    assert_allclose(model.coef_, local.coef_, atol=1e-7)
    assert model.score(frame[FEATURES], frame.y) == pytest.approx(
        local.score(table[FEATURES], table.y)
    )


@pytest.mark.parametrize("files", [3, 8])
def test_parquet_files_that_dask_reads_several_at_a_time(client, table, tmp_path, files):
    dd.from_pandas(table, npartitions=files).to_parquet(tmp_path)
    frame = dd.read_parquet(tmp_path)
    X = frame.drop(columns=["weight", "key", "y", "label"])
    model = lariat.dask.Lasso(0.02, tol=1e-12).fit(X, frame.y, frame.weight)
    local = lariat.Lasso(0.02, tol=1e-12).fit(table[FEATURES], table.y, table.weight)
    assert_allclose(model.coef_, local.coef_, atol=1e-7)
    assert_allclose(model.predict(X).compute(), local.predict(table[FEATURES]), atol=1e-6)
    assert model.score(X, frame.y) == pytest.approx(local.score(table[FEATURES], table.y))


def test_columns_are_matched_by_name(client, table):
    X = table[FEATURES]

    def ending_in(last):
        parts = [dask.delayed(X[:200]), dask.delayed(last[200:])]
        return dd.from_delayed(parts, meta=X[:0], verify_meta=False)

    model = lariat.dask.Lasso(0.02, tol=1e-12).fit(ending_in(X[FEATURES[::-1]]), table.y)
    assert_allclose(model.coef_, lariat.Lasso(0.02, tol=1e-12).fit(X, table.y).coef_, atol=1e-7)
    with pytest.raises(ValueError, match=r"partition has the columns.*'other'"):
        model.fit(ending_in(X.rename(columns={"flag": "other"})), table.y)


def test_a_missing_label(client, table):
    table.loc[250, "label"] = None
    frame = dd.from_pandas(table.astype({"label": "string"}), npartitions=2)
    with pytest.raises(ValueError, match=r"block from row 200.*missing value"):
        lariat.dask.LogisticRegression().fit(frame[FEATURES], frame.label)


def test_bad_columns(client, table):
    table.loc[250, "nullable"] = pd.NA
    frame = dd.from_pandas(table, npartitions=2)
    with pytest.raises(ValueError, match=r"block from row 200.*NaN"):
        lariat.dask.Lasso().fit(frame[FEATURES], frame.y)
    with pytest.raises(ValueError, match=r"column 'label' of X"):
        lariat.dask.Lasso().fit(frame[["real", "label"]], frame.y)
    with pytest.raises(ValueError, match="rows and columns"):
        lariat.dask.Lasso().fit(frame.real, frame.y)
    with pytest.raises(ValueError, match="rows and columns"):
        lariat.dask.Lasso().fit(frame[["real"]], frame.y).predict(frame.real)
