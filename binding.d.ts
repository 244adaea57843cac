/**
 * The whole surface of the native addon. It is internal: TypeScript validates and words every
 * error, and the addon throws a terse TypeError for whatever would be unsafe.
 *
 * The functions that every update calls take ArrayBuffers where they can, which N-API finds several
 * times as fast as typed arrays.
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
  /** For ragged labels or predictions: where each row begins, less the first, and the last ends. */
  readonly offsets?: Float64Array;
}

export type Operand = NumericArray | Strided;

/** Both ends are included, as 0 must be. NaN never is. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

export type LabelWatch = 'negative' | 'outsideUnit' | 'notBinary';

/** An input that is computed block by block, as it is read. A NaN stays one. */
export type Derived =
  /**
   * The value of each of the rising integer `keys`, which by default are 0, 1 and so on. Any other
   * number gives `parameter`, or with `keepsOthers` itself.
   */
  | {
      operation: 'lookup';
      source: Source;
      keys?: Float64Array;
      values: Float64Array;
      parameter?: number;
      keepsOthers?: boolean;
    }
  /** The second of two `values` if the float32 is above `parameter`, and otherwise the first. */
  | { operation: 'above'; source: Source; parameter: number; values: Float64Array; range: Range }
  /** In a product, 0 masks even a NaN. Equality gives 1 or 0. */
  | { operation: 'product' | 'equal'; source: Source; second: Source }
  /** A row of `width` for each value. An id that is no column gives NaNs. */
  | { operation: 'oneHot' | 'repeat'; source: Source; width: number }
  | { operation: 'softmax'; source: Source; width: number }
  /** A value for each row of `width`, or NaN if the row leaves `range`. The column is `parameter`. */
  | {
      operation: 'column' | 'argmax' | 'max';
      source: Source;
      width: number;
      parameter?: number;
      range?: Range;
    };

export type Source = Operand | Derived;

export interface Rules {
  readonly labels: Range;
  readonly predictions: Range;
  readonly skipInvalid: boolean;
  /** Which valid labels to report. `'notBinary'` looks for fractions in the first block alone. */
  readonly watchLabels?: LabelWatch | undefined;
}

/** The even grid from 0 to 1, or rising float32 cuts. `clip` keeps scores within [0, 1]. */
export type Thresholds =
  { readonly gridSize: number } | { readonly cuts: Float64Array; readonly clip: boolean };

/** Defined in native/kernels/element_terms.h. */
export type ElementTerm =
  | 'value'
  | 'error'
  | 'squaredError'
  | 'absoluteError'
  | 'relativeError'
  | 'percentageError'
  | 'squaredLogError'
  | 'logCosh'
  | 'pinball'
  | 'poissonDeviance'
  | 'gammaDeviance'
  | 'tweedieDeviance'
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
  | 'normalizedCrossentropy'
  | 'allMatch'
  | 'brier'
  | 'brierOfLogits'
  | 'klDivergence'
  | 'categoricalHinge'
  | 'dot'
  | 'cosine'
  | 'pearson'
  | 'concordance';

export interface TermParameters {
  readonly parameter?: number | undefined;
  /** The cross-entropies keep a probability so far above 0, and so far below 1. */
  readonly least?: number | undefined;
  readonly leastGap?: number | undefined;
}

/** One value for each element, which is read as a prediction whose label is 0. */
export type ValueTerm = Extract<ElementTerm, 'value' | 'error' | 'absoluteError'>;

/** Defined in native/ranking/measures.cc. */
export type QueryMeasure =
  | 'ndcg'
  | 'exponentialNdcg'
  | 'reciprocalRank'
  | 'averagePrecision'
  | 'precision'
  | 'recall'
  | 'hit'
  | 'auc';

interface ColumnOptions {
  /** Gives each group a slot for each column, instead of one slot. */
  perColumn?: boolean;
  columnWeights?: Float64Array | null;
}

/** What to compute, and the cells that it fills in each slot. */
export type Reduction =
  /** Cell `2 * bucket + label`, where the bucket counts the thresholds below the score. */
  | ({
      kind: 'histogram';
      thresholds: Thresholds;
      topK?: number | null;
      topKColumn?: number | null;
    } & ColumnOptions)
  /** Cell `2 * bucket + label`, over the buckets of native/kernels/sketch_keys.h. */
  | ({ kind: 'sketch' } & ColumnOptions)
  /** No cells, but the scores that count and their weights. */
  | ({ kind: 'keptScores'; of?: ValueTerm } & ColumnOptions)
  /**
   * Cell `label * classes + prediction`, where the job's columns are the number of classes. They
   * come as runs, or if `mayBeDense` and there is one small matrix, perhaps as sums.
   */
  | { kind: 'confusion'; mayBeDense: boolean }
  /** For each cell of a histogram: its weight, then its weighted sum of probabilities. */
  | { kind: 'calibration'; thresholds: Thresholds; logits: boolean }
  /** The weighted sum of a term, the sum of the weights, and a rest to add to each. */
  | ({ kind: 'elementSum'; term: ElementTerm } & TermParameters)
  | ({ kind: 'rowSum'; term: RowTerm } & TermParameters)
  /**
   * A slot for each column: true positives, predicted positives, actual positives. The side input is a
   * weight for each element. With `labelShare`, the sums of `addSampleScores` instead. Both, and the
   * choices, are in native/kernels/class_sums.h.
   */
  | {
      kind: 'classSums';
      choice: 'above' | 'firstHighest' | 'allHighest';
      threshold?: number;
      labelShare?: number | undefined;
    }
  /** A slot for each element: its weighted value, then its weight. */
  | { kind: 'tensorSums' }
  /** A slot for each column: the ten fields of `Moments` in native/kernels/kernels.h. */
  | { kind: 'moments'; of?: ValueTerm }
  /** 1 if any value has weight, then the lowest and the highest of those. */
  | { kind: 'extremes'; of: ValueTerm }
  /** A cell for each bucket of native/kernels/values.h. */
  | { kind: 'valueSketch'; of: ValueTerm }
  /**
   * The cells of a `rowSum` for the queries that have a value, and then for the others. Either side
   * may be ragged. With `fromSortedIds`, a side input holds the grades of the labels' ids.
   */
  | { kind: 'querySums'; measure: QueryMeasure; k: number | null; fromSortedIds: boolean }
  /**
   * True positives, false positives, false negatives, summed average precision, weight, and the
   * weight of rows with no label. Without `k` the predictions are ids, best first. The labels may
   * be ragged.
   */
  | { kind: 'atKSums'; k: number | null; classId: number | null };

declare const HANDLE: unique symbol;

export interface ReductionHandle {
  readonly [HANDLE]: true;
}

/** The rows that have the keys of the row `firstRows[i]` belong to the group `ids[i]`. */
export interface Grouping {
  readonly keys: readonly NumericArray[];
  readonly firstRows: Float64Array;
  readonly ids: Int32Array;
  readonly count: number;
}

/** A part of a job or of a grouping, as lib/engine/job-arguments.ts lists them. */
export type JobArgument = ReductionHandle | NumericArray | number | undefined;

/** Cells that add, compensated sums, moments or extremes, as in native/cells/combine.h. */
export type CellKind = 0 | 1 | 2 | 3;

/** These come in pairs, an index and its bytes, as lib/cells/runs.ts describes them. */
export type RunArgument = Uint32Array | Uint8Array;

type IndexAndBytes = [index: Uint32Array, bytes: Uint8Array];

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

  createReduction(reduction: Reduction, rules: Rules): ReductionHandle;
  /**
   * Takes a batch through all the jobs in one pass, and changes no state.
   *
   * The report gets five doubles for each job: the element or row that refused the batch, or -1;
   * 1 if a watched label was negative, plus 2 for another; the magnitude of its amounts; and where in the report its sums
   * lie and how many they are, if they fit there.
   *
   * The list, if any job needs it, has six places for each: its sums, slot after slot; the number
   * skipped in each group, and after those the skipped units; an index and bytes, for cells given as runs; and kept scores and their
   * weights, for which the index holds `2 * slot + label` and a range.
   */
  reduce(report: ArrayBuffer, ...jobs: JobArgument[]): unknown[] | undefined;

  /**
   * Adds slots of `width` doubles, by the first `length` numbers of lib/cells/cells.ts's moves. The
   * slots to add begin after `skipped` doubles.
   */
  combineCells(
    kind: CellKind,
    width: number,
    into: ArrayBuffer,
    from: ArrayBuffer,
    skipped: number,
    moves: ArrayBuffer,
    length: number,
  ): void;
  /** Their magnitude. */
  measureCells(kind: CellKind, cells: Float64Array): number;
  addRuns(width: number, into: Float64Array, ...runs: RunArgument[]): void;
  /** The given slots, numbered from 0. A zero is written where a gap would be longer. */
  toRuns(width: number, from: Float64Array, slots: Uint32Array, longestGap?: number): IndexAndBytes;
  /** One run for each slot. */
  mergeRuns(width: number, ...runs: RunArgument[]): IndexAndBytes;
  /** Moves a matrix's cells into one of 2^15 classes, in which the class i has the id `ids[i]`. */
  renumberPairs(classes: number, ids: Uint32Array, ...runs: RunArgument[]): IndexAndBytes;
  /** The sum of all amounts; NaN if one is negative. */
  measureRuns(width: number, ...runs: RunArgument[]): number;
  /** The sum of the runs, as cell, amount, cell, amount and so on. */
  readRuns(width: number, ...runs: RunArgument[]): Float64Array;
  /**
   * Writes the curve of a sketch's runs into the thirds of `points`: thresholds, true positives and
   * false positives. Returns the number of points.
   */
  readSketch(points: Float64Array, ...runs: RunArgument[]): number;

  /** Says that a new array will be written in full, which lets the system map it sooner. */
  expectFill(array: NumericArray): void;
  /** Sorts in place, rising. Equal scores keep the order of their weights. */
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
  /** From the same: the precision at each positive's score, summed. */
  sumPrecisions(negatives: FloatArray, positives: FloatArray): number;
  /** Writes for each score the share of `sorted` below it, counting ties as half. */
  placeScores(scores: FloatArray, sorted: FloatArray, shares: Float64Array): void;

  /** Writes the fold of each row, whose running numbers begin at `first`. */
  dealRows(into: Uint8Array | Uint16Array, folds: number, seed: number, first: number): void;
  /** Writes the fold of each id. False if one is not an integer of 64 bits. */
  dealUnits(
    into: Uint8Array | Uint16Array,
    folds: number,
    seed: number,
    ids: NumericArray,
  ): boolean;

  /**
   * Lists the rows' distinct keys, in order of arrival. Its thirds hold each one's first row, its
   * number of rows, and its number among the keys without the last column. Undefined past `most`.
   */
  distinctKeys(columns: readonly NumericArray[], most: number): Float64Array | undefined;
  /** Writes the rows' numbers, group after group. Returns the end of each group. */
  sortRows(order: Uint32Array, ...grouping: JobArgument[]): Float64Array;
  /** Copies the rows that `order` lists. */
  takeRows(from: NumericArray, order: Uint32Array, to: NumericArray): void;
  /**
   * Copies offsets, shifted so that `to[0]` stays as it is. Returns the index of the first that
   * falls or is no integer, or -1.
   */
  copyOffsets(from: NumericArray, to: Float64Array): number;
  /** Checks the rows that the header of lib/engine/held-columns.ts's memory names. */
  allowsRows(memory: ArrayBuffer): boolean;
  /** Writes `value` over each group of `width` elements whose bit in `bitmap` is 0. */
  fillUnset(
    target: FloatArray,
    bitmap: Uint8Array,
    firstBit: number,
    width: number,
    value: number,
  ): void;
}
