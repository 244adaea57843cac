/**
 * The whole surface of the native addon. It is internal: TypeScript validates and words every
 * error, and the addon throws a terse TypeError for whatever would be unsafe.
 */

export type NumericArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export type FloatArray = Float32Array | Float64Array;

export type Isa = 'scalar' | 'avx2' | 'avx512' | 'neon';

/** Floats of 16 bits, which a Uint16Array holds. */
export type HalfFormat = 'float16' | 'bfloat16';

/** Elements of `data` in the row-major order of `shape`. A stride of 0 repeats an element. */
export interface Strided {
  readonly data: NumericArray;
  readonly offset: number;
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly format?: HalfFormat | undefined;
}

export type Operand = NumericArray | Strided;

/** Both ends are included, as 0 must be. NaN never is. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

export interface Rules {
  readonly labels: Range;
  readonly predictions: Range;
  readonly skipInvalid: boolean;
  readonly watchNegativeLabels: boolean;
}

/** The even grid from 0 to 1, or rising float32 cuts. `clip` keeps scores within [0, 1]. */
export type Thresholds =
  { readonly gridSize: number } | { readonly cuts: Float64Array; readonly clip: boolean };

/** Defined in native/kernels/element_terms.h. */
export type ElementTerm =
  | 'value'
  | 'squaredError'
  | 'absoluteError'
  | 'relativeError'
  | 'percentageError'
  | 'squaredLogError'
  | 'logCosh'
  | 'poisson'
  | 'hinge'
  | 'squaredHinge'
  | 'equal'
  | 'binaryMatch'
  | 'below'
  | 'binaryCrossentropy'
  | 'binaryCrossentropyOfLogits'
  | 'brier'
  | 'brierOfLogits';

/** Defined in native/kernels/row_terms.h. */
export type RowTerm =
  | 'sparseMatch'
  | 'sparseTopKMatch'
  | 'sortedIdsMatch'
  | 'categoricalMatch'
  | 'topKMatch'
  | 'sparseCrossentropy'
  | 'sparseCrossentropyOfLogits'
  | 'categoricalCrossentropy'
  | 'categoricalCrossentropyOfLogits'
  | 'klDivergence'
  | 'categoricalHinge'
  | 'dot'
  | 'cosine'
  | 'pearson'
  | 'concordance';

/** What to compute, and the cells that it fills. */
export type Reduction =
  /**
   * Cell `2 * bucket + label`, where the bucket counts the thresholds below the score. With
   * `perColumn`, one such histogram for each column; with `groups`, one for each group.
   */
  | {
      kind: 'histogram';
      thresholds: Thresholds;
      topK?: number | null;
      topKColumn?: number | null;
      perColumn?: boolean;
      columnWeights?: Float64Array | null;
      groups?: number;
    }
  /** Cell `2 * bucket + label`, over the buckets of native/kernels/sketch_keys.h. */
  | { kind: 'sketch' }
  /** Cell `label * classes + prediction`. A row stands for the column of its largest value. */
  | {
      kind: 'confusion';
      classes: number;
      labelRows: boolean;
      predictionRows: boolean;
      threshold?: number | null;
      ignoredLabel?: number | null;
    }
  /** For each cell of a histogram: its weight, then its weighted sum of probabilities. */
  | { kind: 'calibration'; thresholds: Thresholds; logits: boolean }
  /** The weighted sum of a term, then the sum of the weights. */
  | { kind: 'elementSum'; term: ElementTerm; parameter?: number }
  | { kind: 'rowSum'; term: RowTerm; parameter?: number; ignoredLabel?: number | null }
  /** For each column: true positives, predicted positives, actual positives. */
  | { kind: 'classSums'; threshold: number | null }
  /** For each element: its weighted value, then its weight. */
  | { kind: 'tensorSums' }
  /** For each column, the ten fields of `Moments` in native/kernels/kernels.h. */
  | { kind: 'moments' }
  /**
   * True positives, false positives, false negatives, summed average precision, weight. Without
   * `k` the predictions are ids, best first. A label of -Infinity is absent.
   */
  | { kind: 'ranking'; k: number | null; classId: number | null };

/** Returned when there is more to tell than the sums. */
export interface Outcome {
  /** The element or row that refused the batch, in which case nothing was written; or -1. */
  firstInvalid: number;
  skipped: number;
  negativeLabel: boolean;
  pairs: Float64Array;
}

/**
 * Adds a batch to `cells`. If that is null, returns the amounts instead, as (cell, amount) pairs
 * in which a cell may repeat. `columns` is the length of a row of predictions. `extras` are each
 * element's normalizer or group, for the reductions that have those.
 */
export type Reduce = (
  cells: Float64Array | null,
  columns: number,
  labels: Operand,
  predictions: Operand,
  weights?: Operand,
  extras?: Operand,
) => Outcome | Float64Array | undefined;

export interface Addon {
  /** What this CPU can run, fastest first. */
  supportedIsas(): Isa[];
  /** Applies to the calling JavaScript thread. */
  useIsa(isa: Isa): void;
  /** Applies to the whole process. */
  useThreads(threads: number): void;
  /** As `useThreads`, unless the process already has a number. */
  suggestThreads(threads: number): void;
  runtimeInfo(): { isa: Isa; threads: number };
  /** Only reads the arrays, on all threads. The benchmark times this as its speed limit. */
  touch(...arrays: NumericArray[]): number;

  createReducer(reduction: Reduction, rules: Rules): Reduce;
  mergeMoments(into: Float64Array, from: Float64Array): void;

  /**
   * Memory for tiny batches, in three equal parts: float32 labels, float32 scores and int32 cells.
   * Undefined where the runtime allows no external buffers.
   */
  openDesk(): ArrayBuffer | undefined;
  /** The function writes the histogram cells of the desk's first rows, and says if all are plain. */
  createDeskReader(thresholds: Thresholds, rules: Rules): (rows: number) => boolean;

  /**
   * Copies the scores that count, and their weights, into arrays as long as the batch. Every four
   * numbers of `pairs` are the bounds of a run of negatives and of a run of positives there.
   */
  keepScores(
    rules: Rules,
    labels: Operand,
    scores: Operand,
    weights: Operand | undefined,
    keptScores: FloatArray,
    keptWeights: Float64Array | undefined,
  ): Outcome;
  /** Sorts in place, rising and stably. */
  sortScores(scores: FloatArray, weights: Float64Array | undefined): void;
  /**
   * Walks sorted scores downwards and writes, for each distinct one, the weight above it. Returns
   * the number of points. `cursor` holds the negatives left, the positives left, and the true and
   * false positives so far.
   */
  walkScores(
    negatives: FloatArray,
    negativeWeights: Float64Array | undefined,
    positives: FloatArray,
    positiveWeights: Float64Array | undefined,
    cursor: Float64Array,
    thresholds: Float64Array,
    truePositives: Float64Array,
    falsePositives: Float64Array,
  ): number;
  /** From sorted scores: the pairs in which the positive is higher, and those that tie. */
  countPairs(negatives: FloatArray, positives: FloatArray): Float64Array;
  /** Writes for each score the share of `sorted` below it, counting ties as half. */
  placeScores(scores: FloatArray, sorted: FloatArray, shares: Float64Array): void;

  /** Numbers the keys in order of arrival. Returns the first row of each. */
  numberKeys(keys: NumericArray, numbers: Int32Array): Float64Array;
  /**
   * Copies each column (given as source, then target) so that rows with the same key lie together.
   * Returns for each key, in order of arrival, its first source row and its end in the targets.
   */
  partition(keys: NumericArray, ...columns: NumericArray[]): Float64Array;
  /** Writes `value` over each group of `width` elements whose bit in `bitmap` is 0. */
  fillUnset(
    target: FloatArray,
    bitmap: Uint8Array,
    firstBit: number,
    width: number,
    value: number,
  ): void;
}
