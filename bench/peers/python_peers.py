"""Answers python.mjs: a line of JSON in, [command, *arguments], and a line of JSON out.

Each library is imported at its first use, so a Python that lacks some can serve the others.
"""

import json
import platform
import re
import sys
from functools import partial
from importlib import import_module, metadata
from time import perf_counter

import numpy as np

calls = []


def keras_forms(expression, arrays):
    import keras
    import tensorflow as tf

    tensors = [tf.constant(array) for array in arrays]

    def form(name, jit_compile):
        metric = eval(expression, dict(vars(keras.metrics)))

        @tf.function(jit_compile=jit_compile, autograph=False)
        def update(*inputs):
            metric.update_state(*inputs)

        # The concrete function spares each call the search for its trace.
        traced = update.get_concrete_function(*tensors)
        traced(*tensors)
        return name, lambda: traced(*tensors), metric.result()

    return [form("graph", False), form("XLA", True)]


def sklearn_forms(expression, arrays):
    import sklearn.metrics

    function = eval(f"lambda y, p, w=None: {expression}", dict(vars(sklearn.metrics)))
    return [(None, lambda: function(*arrays), function(*arrays))]


def digest(table):
    """One number from the losses of every key, as `digestOf` in suites/composed.mjs."""
    key, mse, loss = (np.asarray(table[name], np.float64) for name in ("key", "mse", "loss"))
    return np.sum((1 + np.abs(key) % 7) * (mse + loss))


# With labels of 0 and 1 one logarithm is enough, and both engines are fastest in float32.
def polars_forms(_, arrays):
    import polars as pl

    y, p = pl.col("y"), pl.col("p")
    query = (
        pl.DataFrame(dict(zip(("key", "y", "p"), arrays)))
        .lazy()
        .select("key", mse=(y - p) * (y - p), loss=-(1 - y - p).abs().clip(1e-7).log())
        .group_by("key")
        .mean()
    )

    def form(engine):
        return engine, lambda: query.collect(engine=engine), digest(query.collect(engine=engine))

    return [form("streaming"), form("in-memory")]


def polars_quantile_forms(_, arrays):
    """Its answer is the product of the three quantiles of suites/values.mjs."""
    import polars as pl

    series = pl.Series("x", arrays[0])
    shares = [0.5, 0.95, 0.99]
    query = series.to_frame().lazy().select(pl.col("x").quantile(q).alias(str(q)) for q in shares)
    forms = {
        "one list": lambda: series.quantile(shares),
        "streaming": lambda: query.collect(engine="streaming").row(0),
        "in-memory": lambda: query.collect(engine="in-memory").row(0),
    }
    return [(name, call, np.prod(call())) for name, call in forms.items()]


def polars_ranking_forms(_, arrays):
    """The mean NDCG@10 plus the mean reciprocal rank."""
    import polars as pl

    grades, scores = arrays
    queries, width = scores.shape
    ids = np.repeat(np.arange(queries, dtype=np.int32), width)
    frame = pl.DataFrame({"query": ids, "y": grades.ravel(), "p": scores.ravel()})
    y, p = pl.col("y"), pl.col("p")
    best = y.top_k_by(p, 10)
    first_rank = (p > p.filter(y > 0).max()).sum() + 1

    def dcg(name):
        places = (pl.col(name).list.get(i) / np.log2(i + 2) for i in range(10))
        return pl.sum_horizontal(places)

    query = (
        frame.lazy()
        .set_sorted("query")
        .group_by("query")
        .agg(best=best, ideal=y.top_k(10).sort(descending=True), rank=first_rank, top=y.max())
        .select(
            pl.when(pl.col("top") > 0)
            .then(dcg("best") / dcg("ideal") + 1 / pl.col("rank"))
            .otherwise(0)
            .mean()
        )
    )

    # Only the relevant rows matter, once each knows its rank.
    def dcg_at(rank):
        return pl.when(pl.col(rank) <= 10).then(y / (pl.col(rank) + 1).log(2)).sum()

    by_rank = (
        frame.lazy()
        .set_sorted("query")
        .with_columns(rank=p.rank("ordinal", descending=True).over("query"))
        .filter(y > 0)
        .with_columns(ideal=y.rank("ordinal", descending=True).over("query"))
        .group_by("query")
        .agg(value=dcg_at("rank") / dcg_at("ideal") + 1 / pl.col("rank").min())
        .select(pl.col("value").sum() / queries)
    )

    def form(name, plan, engine):
        def call():
            return plan.collect(engine=engine).item()

        return f"{name}, {engine}", call, call()

    plans = {"top k": query, "ranks": by_rank}
    return [form(*each, engine) for each in plans.items() for engine in ("streaming", "in-memory")]


def duckdb_forms(_, arrays):
    import duckdb

    connection = duckdb.connect()
    connection.register("arrays", dict(zip(("key", "y", "p"), arrays)))
    # A table of its own has the statistics that let it index small keys directly.
    connection.execute("CREATE TABLE scored AS FROM arrays")
    query = """
        SELECT key, avg((y - p) * (y - p)) AS mse,
            -avg(ln(greatest(abs(1 - y - p), 1e-7::FLOAT))) AS loss
        FROM scored GROUP BY key"""

    def form(name, bits):
        def call():
            connection.execute(f"SET perfect_ht_threshold = {bits}")
            return connection.execute(query).fetchnumpy()

        return name, call, digest(call())

    return [form("default", 12), form("perfect hash", 20)]


def scors_forms(_, arrays):
    import scors

    def call():
        order = scors.argsort(arrays[1])[::-1]
        labels, scores = arrays[0].astype(np.uint8)[order], arrays[1][order]
        rows = len(scores)
        random = np.random.default_rng(0)

        def resample():
            counts = np.bincount(random.integers(rows, size=rows, dtype=np.int32), minlength=rows)
            weights = counts.astype(scores.dtype)
            return scors.roc_auc(labels, scores, weights=weights, order=scors.Order.DESCENDING)

        return np.std([resample() for _ in range(1000)])

    return [("sorted once", call, call())]


EXACT = {
    "numba: AUC": ("numba_script", lambda m, y, p: m.roc_auc(m.sorted_words(y, p))),
    "numba: Average precision": (
        "numba_script",
        lambda m, y, p: m.average_precision(m.sorted_words(y, p)),
    ),
    "numba: AUC by key": ("numba_script", lambda m, *arrays: m.mean_auc_by_key(*arrays)),
    "scors: AUC": ("scors", lambda m, y, p: m.roc_auc(y, p)),
    "scors: Average precision": ("scors", lambda m, y, p: m.average_precision(y, p)),
    "scikit-learn: AUC": ("sklearn.metrics", lambda m, y, p: m.roc_auc_score(y, p)),
    "scikit-learn: Average precision": (
        "sklearn.metrics",
        lambda m, y, p: m.average_precision_score(y, p),
    ),
}


def exact_forms(work, arrays):
    """The labels are bytes, which scors needs and the others read sooner."""
    if work not in EXACT:
        return []
    module, function = EXACT[work]
    call = partial(function, import_module(module), arrays[0].astype(np.uint8), *arrays[1:])
    return [(None, call, call())]


FORMS = {
    "exact": exact_forms,
    "keras": keras_forms,
    "sklearn": sklearn_forms,
    "polars": polars_forms,
    "polars quantiles": polars_quantile_forms,
    "polars ranking": polars_ranking_forms,
    "duckdb": duckdb_forms,
    "scors": scors_forms,
}


def enter(library, expression, files):
    arrays = [np.fromfile(file["path"], file["dtype"]).reshape(file["shape"]) for file in files]
    entries = []
    for form, call, answer in FORMS[library](expression, arrays):
        entries.append({"id": len(calls), "form": form, "answer": float(answer)})
        calls.append(call)
    return entries


def time(index):
    start = perf_counter()
    calls[index]()
    return (perf_counter() - start) * 1000


def versions():
    """Of Python, and of those of the peers' packages that it has."""
    installed = {
        re.sub("[-_]cpu$", "", each.name.lower()): each.version for each in metadata.distributions()
    }
    names = ("Keras", "TensorFlow", "scikit-learn", "Polars", "DuckDB", "scors", "NumPy", "numba")
    found = {name: installed[name.lower()] for name in names if name.lower() in installed}
    return {"Python": platform.python_version(), **found}


COMMANDS = {"enter": enter, "time": time, "release": calls.clear, "versions": versions}

for line in sys.stdin:
    command, *arguments = json.loads(line)
    print(json.dumps(COMMANDS[command](*arguments)), flush=True)
