// What is measured. An entry here gets its rows in the tables of speed, peers, instruction sets
// and memory.
import {
  AUC,
  BinaryAccuracy,
  BinaryCrossentropy,
  BrierScore,
  CalibrationError,
  MeanAbsoluteError,
  MeanSquaredError,
  MetricSet,
  Precision,
  Recall,
  SparseCategoricalAccuracy,
  SparseTopKCategoricalAccuracy,
} from './library.mjs';
import * as loops from './peers/loops.mjs';
import * as graphs from './peers/tfjs-metrics.mjs';

/**
 * @typedef {object} Workload
 * @property {string} name
 * @property {() => import('./race.mjs').Metric} metric
 * @property {(data: import('./data.mjs').Data) => import('./data.mjs').Batch} batch
 * @property {Record<string, number>} [targets] The share of the read limit under `read`, and the
 *   lead over a peer under its name.
 * @property {loops.Loop} [loop]
 * @property {graphs.Graph} [tfjs]
 * @property {string} [keras] A Python expression in the names of keras.metrics.
 * @property {string} [sklearn] One in the names of sklearn.metrics, on `y`, `p` and `w`.
 */

/** @type {Workload} */
export const UNIFORM_AUC = {
  name: 'AUC, uniform',
  metric: () => new AUC(),
  batch: (data) => data.uniform(),
  targets: { read: 0.85, 'tfjs wasm': 15, Keras: 9 },
  loop: loops.auc,
  tfjs: graphs.auc,
  keras: 'AUC()',
  sklearn: 'roc_auc_score(y, p, sample_weight=w)',
};

/** @type {Workload[]} */
export const GRID_AUCS = [
  UNIFORM_AUC,
  {
    ...UNIFORM_AUC,
    name: 'AUC, peaked',
    batch: (data) => data.peaked(),
    targets: { ...UNIFORM_AUC.targets, read: 0.75 },
    // Here the grid is too far from scikit-learn's exact area to be checked against it.
    sklearn: undefined,
  },
  {
    ...UNIFORM_AUC,
    name: 'AUC, weighted',
    batch: (data) => data.weighted(),
    targets: { read: 0.5 },
    loop: loops.weightedAuc,
  },
];

/** @type {Workload} */
export const PRECISION = {
  name: 'Precision',
  metric: () => new Precision(),
  batch: (data) => data.uniform(),
  targets: { read: 0.9, 'tfjs wasm': 100, Keras: 5 },
  loop: loops.precision,
  tfjs: graphs.precision,
  keras: 'Precision()',
  sklearn: 'precision_score(y, p > 0.5)',
};

/** @type {Workload} */
export const SQUARED_ERROR = {
  name: 'MeanSquaredError',
  metric: () => new MeanSquaredError(),
  batch: (data) => data.uniform(),
  targets: { read: 0.9, 'tfjs wasm': 8, Keras: 2 },
  loop: loops.squaredError,
  tfjs: graphs.squaredError,
  keras: 'MeanSquaredError()',
  sklearn: 'mean_squared_error(y, p)',
};

/** @type {(width: number) => Workload[]} */
const sparseAccuracies = (width) => [
  {
    name: `SparseCategoricalAccuracy, ${width} classes`,
    metric: () => new SparseCategoricalAccuracy(),
    batch: (data) => data.classes(width),
    targets: { read: 0.5, 'tfjs wasm': 1, Keras: 1 },
    loop: loops.sparseAccuracy,
    tfjs: graphs.sparseAccuracy,
    keras: 'SparseCategoricalAccuracy()',
    sklearn: 'accuracy_score(y, p.argmax(axis=1))',
  },
  {
    name: `Sparse top-5, ${width} classes`,
    metric: () => new SparseTopKCategoricalAccuracy({ k: 5 }),
    batch: (data) => data.classes(width),
    targets: { read: 0.5, 'tfjs wasm': 1, Keras: 1 },
    loop: loops.topFive,
    tfjs: graphs.topFive,
    keras: 'SparseTopKCategoricalAccuracy(k=5)',
    sklearn: `top_k_accuracy_score(y, p, k=5, labels=range(${width}))`,
  },
];

/** @type {Workload[]} */
export const METRICS = [
  ...GRID_AUCS,
  {
    name: 'AUC, sketch',
    metric: () => new AUC({ mode: 'sketch' }),
    batch: (data) => data.uniform(),
    targets: { read: 0.3 },
    sklearn: UNIFORM_AUC.sklearn,
  },
  PRECISION,
  SQUARED_ERROR,
  {
    name: 'MeanAbsoluteError',
    metric: () => new MeanAbsoluteError(),
    batch: (data) => data.uniform(),
    targets: { read: 0.8, 'tfjs wasm': 8, Keras: 2 },
    loop: loops.absoluteError,
    tfjs: graphs.absoluteError,
    keras: 'MeanAbsoluteError()',
    sklearn: 'mean_absolute_error(y, p)',
  },
  {
    name: 'BinaryAccuracy',
    metric: () => new BinaryAccuracy(),
    batch: (data) => data.uniform(),
    targets: { read: 0.8, 'tfjs wasm': 8, Keras: 2 },
    loop: loops.binaryAccuracy,
    tfjs: graphs.binaryAccuracy,
    keras: 'BinaryAccuracy()',
    sklearn: 'accuracy_score(y, p > 0.5)',
  },
  {
    name: 'BinaryCrossentropy',
    metric: () => new BinaryCrossentropy(),
    batch: (data) => data.uniform(),
    targets: { read: 0.4, 'tfjs wasm': 40, Keras: 1.5 },
    loop: loops.crossentropy,
    tfjs: graphs.crossentropy,
    keras: 'BinaryCrossentropy()',
    sklearn: 'log_loss(y, p)',
  },
  ...[10, 1000].flatMap(sparseAccuracies),
];

const UNEVEN = Array.from({ length: 198 }, (_, i) => ((i + 1) / 199) ** 2);

/** @type {Workload[]} Inputs and options that leave the plainest path. */
export const VARIANTS = [
  {
    name: 'AUC, Uint8Array labels',
    metric: () => new AUC(),
    batch: (data) => ({ ...data.uniform(), labels: new Uint8Array(data.uniform().labels) }),
    keras: 'AUC()',
  },
  {
    name: 'AUC, Float64Array scores',
    metric: () => new AUC(),
    batch: (data) => ({ ...data.uniform(), scores: new Float64Array(data.uniform().scores) }),
    keras: 'AUC()',
  },
  {
    name: 'Precision, `classId` of 10',
    metric: () => new Precision({ classId: 3 }),
    batch: (data) => data.table(10),
    keras: 'Precision(class_id=3)',
  },
  {
    name: 'AUC, `multiLabel` of 10',
    metric: () => new AUC({ multiLabel: true }),
    batch: (data) => data.table(10),
    keras: 'AUC(multi_label=True, num_labels=10)',
  },
  {
    name: 'Precision, `topK` 3 of 10',
    metric: () => new Precision({ topK: 3 }),
    batch: (data) => data.table(10),
    keras: 'Precision(top_k=3)',
    targets: { read: 0.4 },
  },
  {
    name: 'AUC, `fromLogits`',
    metric: () => new AUC({ fromLogits: true }),
    batch: (data) => data.logits(),
    keras: 'AUC(from_logits=True)',
    targets: { read: 0.5 },
  },
  {
    name: 'AUC, 10,000 thresholds',
    metric: () => new AUC({ numThresholds: 10_000 }),
    batch: (data) => data.uniform(),
    keras: 'AUC(num_thresholds=10_000)',
  },
  {
    name: 'AUC, 200 uneven thresholds',
    metric: () => new AUC({ thresholds: UNEVEN }),
    batch: (data) => data.uniform(),
    keras: `AUC(thresholds=[${UNEVEN}])`,
    targets: { read: 0.25 },
  },
];

export const WORKLOADS = [...METRICS, ...VARIANTS];

/** What a server keeps of a binary model. */
export const serverMetrics = () => ({
  auc: new AUC({ mode: 'sketch' }),
  precision: new Precision(),
  recall: new Recall(),
  loss: new BinaryCrossentropy(),
  calibration: new CalibrationError(),
  brier: new BrierScore(),
  accuracy: new BinaryAccuracy(),
});

export const serverSet = () => new MetricSet(serverMetrics());
