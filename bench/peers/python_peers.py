"""Answers python.mjs: a line of JSON in, [command, *arguments], and a line of JSON out."""

import json
import platform
import sys
from time import perf_counter

import keras
import numpy as np
import sklearn
import sklearn.metrics
import tensorflow as tf

calls = []


def keras_forms(expression, arrays):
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
    function = eval(f"lambda y, p, w=None: {expression}", dict(vars(sklearn.metrics)))
    return [(None, lambda: function(*arrays), function(*arrays))]


def enter(library, expression, files):
    arrays = [np.fromfile(file["path"], file["dtype"]).reshape(file["shape"]) for file in files]
    forms = {"keras": keras_forms, "sklearn": sklearn_forms}[library]
    entries = []
    for form, call, answer in forms(expression, arrays):
        entries.append({"id": len(calls), "form": form, "answer": float(answer)})
        calls.append(call)
    return entries


def time(index):
    start = perf_counter()
    calls[index]()
    return (perf_counter() - start) * 1000


def versions():
    return (
        f"Python {platform.python_version()}, Keras {keras.__version__} on TensorFlow "
        f"{tf.__version__}, scikit-learn {sklearn.__version__}, NumPy {np.__version__}"
    )


COMMANDS = {"enter": enter, "time": time, "release": calls.clear, "versions": versions}

for line in sys.stdin:
    command, *arguments = json.loads(line)
    print(json.dumps(COMMANDS[command](*arguments)), flush=True)
