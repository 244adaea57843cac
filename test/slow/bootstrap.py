"""Reads samples of [labels, scores] as JSON, and writes the widths of SciPy's 95% intervals."""

import json
import sys

import numpy as np
from scipy.stats import bootstrap


def metrics(labels, scores, axis):
    # Scores tie only with copies of their own row, so the order of ties does not matter to the AUC.
    ranked = np.take_along_axis(labels, np.argsort(-scores, axis), axis)
    found = np.cumsum(ranked, axis)
    positives = labels.sum(axis)
    rows = labels.shape[axis]
    predicted = scores > 0.5
    return np.array(
        [
            (found * (1 - ranked)).sum(axis) / (positives * (rows - positives)),
            (ranked * found / np.arange(1, rows + 1)).sum(axis) / positives,
            2 * (labels * predicted).sum(axis) / (positives + predicted.sum(axis)),
            (labels == predicted).mean(axis),
            -np.log(np.abs(1 - labels - scores)).mean(axis),
        ]
    )


def widths(sample):
    low, high = bootstrap(
        np.array(sample), metrics, paired=True, n_resamples=2000, method="percentile", rng=0
    ).confidence_interval
    return dict(zip(("auc", "averagePrecision", "f1", "accuracy", "logLoss"), high - low))


print(json.dumps([widths(sample) for sample in json.load(sys.stdin)]))
