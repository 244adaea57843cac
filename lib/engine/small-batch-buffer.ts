import type { FloatArray, LabelWatch, NumericArray } from '../../binding';
import { ownCopy } from '../base/key-map';
import { isTypedArray, typeOf } from '../base/typed-arrays';
import { type Arity, type Batch, elementsOf, isInMemory, keysAt, unitsAt } from '../input/batch';
import { Codebook } from '../input/codebook';
import { contains, type Domain } from '../input/domains';
import { isPlainKey } from '../input/keys';
import { type Column, type Shape, sizeOf, Tensor } from '../input/tensor';
import { isPlainUnit } from '../input/units';
import { addon } from '../runtime/addon';
import type { Context, Timing } from './context';
import { hasWarnedOfLabels } from './explain';
import type { Job } from './reduce';
import type { Update } from './update';

/** In elements: the largest batch that is held, and the most that are held together. */
const LARGEST_BATCH = 2048;
export const MOST_BUFFERED = 8192;

/** So many values take as long to check here as a call of the addon does. */
const MOST_CHECKED_HERE = 48;

/**
 * No term of such values overflows, and no sum of them swallows what a later batch would cancel.
 * Larger ones go in at once.
 */
const LARGEST_VALUE = 1e9;

const NOTHING = new Float32Array(0);

/** The kernels work in float32 where that is exact, and must do so for held values too. */
const isSingle = (data: NumericArray): boolean =>
  data instanceof Float32Array ||
  (!(data instanceof Float64Array) &&
    (data.BYTES_PER_ELEMENT <= 2 || typeOf(data) === 'Float32Array'));

const UNWATCHED: Record<LabelWatch, Domain> = {
  negative: { low: 0, high: Infinity, expected: '' },
  outsideUnit: { low: 0, high: 1, expected: '' },
  notBinary: { low: 0, high: 1, whole: true, expected: '' },
};

/** Labels that cause a warning go in at once, so that it is not late. */
function labelDomainsOf({ layout, reducer: { checks } }: Job): Domain[] {
  const decoded = layout.decoding?.labels?.domain;
  if (decoded) return [decoded];
  const isWatched = checks.watchLabels && !hasWarnedOfLabels();
  return isWatched ? [checks.labels, UNWATCHED[checks.watchLabels]] : [checks.labels];
}

/** The held values of one argument. */
class HeldColumn {
  #values: FloatArray = NOTHING;
  #name = '';
  #shape: Shape = [];
  #width = 1;
  #isSingle = true;
  #low = 0;
  #high = 0;
  #isWhole = false;
  /** Those that are no range. */
  #named: readonly Domain[] = [];

  /** Takes the form of a batch that has been accepted, and the values that all its checks allow. */
  expect({ name, data, shape }: Tensor, domains: readonly Domain[], least: number): void {
    if (isSingle(data) !== this.#isSingle) this.#values = NOTHING;
    this.#name = name;
    this.#shape = shape;
    this.#width = data.length / (shape[0] ?? 1);
    this.#isSingle = isSingle(data);
    this.#low = least;
    this.#high = LARGEST_VALUE;
    this.#isWhole = false;
    this.#named = domains.filter(({ accepts }) => accepts);
    for (const { low, high, safe, whole = false, accepts } of domains) {
      if (accepts) continue;
      this.#low = Math.max(this.#low, low, safe?.low ?? low);
      this.#high = Math.min(this.#high, high, safe?.high ?? high);
      this.#isWhole ||= whole;
    }
  }

  get width(): number {
    return this.#width;
  }

  fits({ data, shape, isPlain }: Tensor, rows: number): boolean {
    const own = this.#shape;
    if (!isPlain) return false;
    if (shape.length !== own.length || data.length !== rows * this.#width) return false;
    for (let axis = 1; axis < own.length; axis++) {
      if (shape[axis] !== own[axis]) return false;
    }
    return isSingle(data) === this.#isSingle && typeof data[0] === 'number';
  }

  /** Writes rows after the first `held`, and says whether all their values are allowed. */
  write(data: NumericArray, held: number, rows: number): boolean {
    const begin = held * this.#width;
    const end = begin + rows * this.#width;
    if (end > this.#values.length) this.#grow(end);
    const values = this.#values;
    const low = this.#low;
    const high = this.#high;
    const isWhole = this.#isWhole;
    const { length } = data;
    if (length > MOST_CHECKED_HERE) {
      values.set(data as FloatArray, begin);
      if (!addon.areWithin(values, begin, end, low, high, isWhole)) return false;
    } else {
      for (let i = 0; i < length; i++) {
        const value = data[i] as number;
        if (!(value >= low && value <= high) || (isWhole && (value | 0) !== value)) return false;
        values[begin + i] = value;
      }
      if (begin + length < end) values.fill(values[begin], begin, end);
    }
    return this.#named.length === 0 || this.#areNamed(values.subarray(begin, end));
  }

  #areNamed(values: FloatArray): boolean {
    return this.#named.every((domain) => values.every((value) => contains(domain, value)));
  }

  #grow(size: number): void {
    const grown = new (this.#isSingle ? Float32Array : Float64Array)(
      Math.min(MOST_BUFFERED, 4 * size + 16),
    );
    grown.set(this.#values);
    this.#values = grown;
  }

  tensor(rows: number): Tensor {
    const shape = [rows, ...this.#shape.slice(1)];
    return new Tensor(this.#name, this.#values.subarray(0, sizeOf(shape)), shape);
  }
}

/** The held keys for one `Sliced`, or the held units, as codes. */
class HeldKeys {
  readonly #codes: number[] = [];
  #book = new Codebook();

  constructor(
    private readonly name: string,
    private readonly isPlain: (key: unknown) => boolean,
  ) {}

  write(keys: unknown, held: number, rows: number): boolean {
    if (held === 0 && this.#book.length > MOST_BUFFERED) this.#book = new Codebook();
    const isList = Array.isArray(keys) || isTypedArray(keys);
    if (isList && keys.length !== rows) return false;
    for (let row = 0; row < rows; row++) {
      const key: unknown = isList ? keys[row] : keys;
      if (!this.isPlain(key)) return false;
      this.#codes[held + row] = this.#book.find(key) ?? this.#book.codeOf(ownCopy(key));
    }
    return true;
  }

  tensor(rows: number): Tensor {
    const codes = new Int32Array(rows);
    for (let row = 0; row < rows; row++) codes[row] = this.#codes[row];
    return new Tensor(this.name, codes, [rows], undefined, this.#book);
  }
}

/**
 * Joins small batches into one, since taking a batch into a state costs far more than a few rows
 * do. It stands in front of the state, which therefore needs no second way in.
 *
 * A batch is held only if it is sure to be accepted: it has the form of one that just was, belongs
 * to the same step of every window, and has only values that need no refusal, skip or warning.
 */
export class SmallBatchBuffer {
  isOpen = false;
  readonly #labels = new HeldColumn();
  readonly #predictions = new HeldColumn();
  readonly #weights = new HeldColumn();
  readonly #keys: HeldKeys[] = [];
  readonly #baseline: HeldColumn | undefined;
  readonly #units: HeldKeys | undefined;
  #context: Context | undefined;
  #hasOneInput = false;
  #predictsBooleans: boolean | undefined;
  #isWeighted = false;
  #width = 1;
  #rows = 0;

  /** `onFull` drains the buffer, and may reopen it. */
  constructor(
    private readonly arity: Arity,
    private readonly timings: readonly Timing[],
    private readonly onFull: () => void,
  ) {
    if (arity.hasBaseline) this.#baseline = new HeldColumn();
    if (arity.keysAfterUnits !== undefined) this.#units = new HeldKeys('units', isPlainUnit);
  }

  static suits(batch: Batch<Column>): batch is Batch {
    if (!isInMemory(batch) || elementsOf(batch) > LARGEST_BATCH) return false;
    return (
      batch.yTrue.isPlain &&
      batch.yPred.isPlain &&
      (batch.baseline?.isPlain ?? true) &&
      !batch.baselineIsBooleans
    );
  }

  /** Opens the buffer to batches like one that `update` has just taken in. */
  expect(
    { yTrue, yPred, baseline, sampleWeight, keys, predictsBooleans }: Batch,
    { jobs, context }: Update,
  ): void {
    const labels = jobs.flatMap(labelDomainsOf);
    const predictions = jobs.map(
      ({ layout, reducer }) => layout.decoding?.predictions?.domain ?? reducer.checks.predictions,
    );
    this.#hasOneInput = yTrue === yPred;
    this.#predictsBooleans = predictsBooleans;
    this.#labels.expect(
      yTrue,
      this.#hasOneInput ? [...labels, ...predictions] : labels,
      -LARGEST_VALUE,
    );
    this.#predictions.expect(yPred, predictions, -LARGEST_VALUE);
    if (baseline)
      this.#baseline?.expect(
        baseline,
        this.#hasOneInput ? [...labels, ...predictions] : predictions,
        -LARGEST_VALUE,
      );
    this.#isWeighted = sampleWeight !== undefined;
    if (sampleWeight) this.#weights.expect(WEIGHTS, [], 0);
    while (this.#keys.length < keys.length) this.#keys.push(new HeldKeys('keys', isPlainKey));
    this.#width = Math.max(this.#labels.width, this.#predictions.width, this.#baseline?.width ?? 0);
    this.#context = context;
    this.isOpen = true;
  }

  /** Holds a batch, whose keys are the first of `args`. False if it has to go in by itself. */
  takes(inputs: Batch<Column>, args: readonly unknown[], context: Context | undefined): boolean {
    if (!this.isOpen || !isInMemory(inputs)) return false;
    const { yTrue, yPred, baseline, sampleWeight } = inputs;
    const rows = yPred.shape.length > 0 ? yPred.shape[0] : 1;
    if (rows === 0 || rows * this.#width > LARGEST_BATCH) return false;
    if (!this.#labels.fits(yTrue, rows) || !this.#predictions.fits(yPred, rows)) return false;
    if (baseline && (inputs.baselineIsBooleans || !this.#baseline?.fits(baseline, rows)))
      return false;
    if (sampleWeight ? !this.#fitsWeights(sampleWeight, rows) : this.#isWeighted) return false;
    if (inputs.predictsBooleans !== this.#predictsBooleans) return false;
    if (context && !this.#isSameTime(context)) return false;
    if ((this.#rows + rows) * this.#width > MOST_BUFFERED) this.onFull();

    const held = this.#rows;
    if (!this.isOpen || !this.#labels.write(yTrue.data, held, rows)) return false;
    if (!this.#hasOneInput && !this.#predictions.write(yPred.data, held, rows)) return false;
    if (baseline && !this.#baseline?.write(baseline.data, held, rows)) return false;
    if (this.#units && !this.#units.write(args[unitsAt(this.arity)], held, rows)) return false;
    if (sampleWeight && !this.#weights.write(sampleWeight.data, held, rows)) return false;
    for (let level = 0; level < this.#keys.length; level++) {
      if (!this.#keys[level].write(args[keysAt(this.arity, level)], held, rows)) return false;
    }
    this.#rows += rows;
    return true;
  }

  #fitsWeights({ data, shape, isPlain }: Tensor, rows: number): boolean {
    const isByRow = shape.length <= 1 && (data.length === 1 || data.length === rows);
    return this.#isWeighted && isPlain && isByRow && typeof data[0] === 'number';
  }

  #isSameTime(context: Context): boolean {
    const own = this.#context as Context;
    return this.timings.every(
      (timing) =>
        context.clockStep(timing) === own.clockStep(timing) &&
        context.rowStep(timing) === own.rowStep(timing),
    );
  }

  /** Closes the buffer and gives what it held, which is valid until it takes more. */
  drain(): { batch: Batch; context: Context } | undefined {
    const rows = this.#rows;
    this.#rows = 0;
    this.isOpen = false;
    if (rows === 0) return undefined;
    const yTrue = this.#labels.tensor(rows);
    const batch = {
      yTrue,
      yPred: this.#hasOneInput ? yTrue : this.#predictions.tensor(rows),
      sampleWeight: this.#isWeighted ? this.#weights.tensor(rows) : undefined,
      predictsBooleans: this.#predictsBooleans,
      keys: this.#keys.map((keys) => keys.tensor(rows)),
      baseline: this.#baseline?.tensor(rows),
      units: this.#units?.tensor(rows),
    };
    return { batch, context: this.#context as Context };
  }

  reopen(): void {
    this.isOpen = true;
  }
}

/** Weights are held as one double for each row, whatever their form. */
const WEIGHTS = new Tensor('sampleWeight', new Float64Array(1), [1]);
