"""Exact curves in a few lines of NumPy and numba that check nothing: what the machine can do.

A row's key, score and label are packed into one integer, which NumPy sorts with vector code. The
scores must be float32 from 0 to 1, whose bits rise with their value and leave room for the label.
"""

import numba
import numpy as np


@numba.njit
def pack(words, labels, bits, keys):
    for i in range(len(words)):
        word = 2 * np.uint64(bits[i]) + np.uint64(labels[i] != 0)
        words[i] = word if keys is None else np.uint64(keys[i]) << np.uint64(32) | word
    return words


@numba.njit
def roc_auc(words):
    negatives = tied = pairs = score = 0
    for word in words:
        bits, label = np.int64(word) >> 1, np.int64(word) & 1
        tied = (tied if bits == score else 0) + 1 - label
        score = bits
        negatives += 1 - label
        pairs += label * (2 * negatives - tied)
    return pairs / (2 * negatives * (len(words) - negatives))


@numba.njit
def average_precision(words):
    positives = counted = 0
    area = 0.0
    for i in range(len(words) - 1, -1, -1):
        positives += np.int64(words[i]) & 1
        if i == 0 or np.int64(words[i - 1]) >> 1 != np.int64(words[i]) >> 1:
            area += (positives - counted) * positives / (len(words) - i)
            counted = positives
    return area / positives


def sorted_words(labels, scores, keys=None):
    words = np.empty(len(scores), np.uint32 if keys is None else np.uint64)
    pack(words, labels, scores.view(np.uint32), keys).sort()
    return words


def mean_auc_by_key(labels, scores, keys):
    words = sorted_words(labels, scores, keys)
    firsts = np.arange(1, (words[-1] >> 32) + 1, dtype=np.uint64) << 32
    return np.mean([roc_auc(part) for part in np.split(words, words.searchsorted(firsts))])
