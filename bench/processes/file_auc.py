"""Prints the exact AUC of a file's columns label and score. Usage: file_auc.py (polars | pandas) FILE"""

import sys


def with_polars(path):
    import polars as pl

    scan = pl.scan_parquet(path) if path.endswith(".parquet") else pl.scan_csv(path)
    label, positives = pl.col("label"), pl.col("label").sum().cast(pl.Float64)
    # Mann and Whitney's statistic, from the positives' mean ranks.
    ranks = (pl.col("score").rank() * label).sum()
    area = (ranks - positives * (positives + 1) / 2) / (positives * (pl.len() - positives))
    return scan.select(area).collect().item()


def with_pandas(path):
    import pandas as pd
    from sklearn.metrics import roc_auc_score

    is_parquet = path.endswith(".parquet")
    table = pd.read_parquet(path) if is_parquet else pd.read_csv(path, engine="pyarrow")
    return roc_auc_score(table["label"], table["score"])


library, path = sys.argv[1:]
print({"polars": with_polars, "pandas": with_pandas}[library](path))
