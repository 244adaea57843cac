import type { Operand, Outcome, Reduce, Reduction, Rules } from '../../binding';
import { refusal, ValueError } from '../base/errors';
import { fingerprint } from '../base/fingerprint';
import { contains, type Domain, FINITE, WEIGHTS } from '../input/domains';
import type { Layout } from '../input/layout';
import { sizeOf, type Tensor, unravel } from '../input/tensor';
import { addon } from '../runtime/addon';

/** What a kernel accepts, and what it does with the rest. */
export interface Checks extends Rules {
  readonly labels: Domain;
  readonly predictions: Domain;
  /** What else makes valid inputs fail, such as "has no variance". */
  readonly otherFault?: string | undefined;
}

/** The flat index in the caller's array of an operand's nth element. */
export function indexIn(operand: Operand, nth: number): number {
  if (!('strides' in operand)) return nth;
  return unravel(nth, operand.shape).reduce(
    (index, at, axis) => index + at * operand.strides[axis],
    operand.offset,
  );
}

/** The kernel says only which unit failed. This looks at that unit again to say why. */
function explain(layout: Layout, unit: number, checks: Checks): ValueError {
  const { yTrue, yPred, sampleWeight, normalizer } = layout.batch;
  const inputs: [Tensor | undefined, Operand | undefined, Domain][] = [
    [sampleWeight, layout.weights, WEIGHTS],
    [yTrue, layout.labels, checks.labels],
    [yPred, layout.predictions, checks.predictions],
    [normalizer, layout.extras, FINITE],
  ];
  let firstPrediction = 0;
  for (const [tensor, operand, domain] of inputs) {
    if (!tensor || !operand) continue;
    const width =
      ('strides' in operand ? sizeOf(operand.shape) : operand.length) / sizeOf(layout.shape);
    if (tensor === yPred) firstPrediction = indexIn(operand, unit * width);
    for (let nth = unit * width; nth < (unit + 1) * width; nth++) {
      const index = indexIn(operand, nth);
      const value = tensor.numberAt(index);
      if (contains(domain, value)) continue;
      const advice = Number.isNaN(value) ? undefined : domain.advice;
      return refusal(
        'ERR_VALUE',
        tensor.showElement(index),
        domain.expected,
        `${tensor.valueAt(index)}`,
        advice,
      );
    }
  }
  const fault = checks.otherFault ?? 'is too large to sum';
  return new ValueError(
    'ERR_VALUE',
    `The metric is not finite at ${yPred.showElement(firstPrediction)}: the data there ${fault}.`,
  );
}

const failedUnits = new WeakMap<object, number>();

/** The unit of its layout that made `settle` throw this error; undefined for any other error. */
export const failedUnitOf = (error: unknown): number | undefined =>
  failedUnits.get(error as object);

let warned = false;

/** Throws if the kernel refused the batch, and otherwise gives the number of units skipped. */
export function settle(outcome: Outcome, layout: Layout, checks: Checks): number {
  if (outcome.firstInvalid >= 0) {
    const error = explain(layout, outcome.firstInvalid, checks);
    failedUnits.set(error, outcome.firstInvalid);
    throw error;
  }
  if (outcome.negativeLabel && !warned) {
    warned = true;
    process.emitWarning(
      'A negative label counts as positive, because labels are cast to bool as in TensorFlow. If your labels are -1 and +1, map -1 to 0.',
      { code: 'STREAMSCORE_NEGATIVE_LABEL' },
    );
  }
  return outcome.skipped;
}

// Node frees a native function only between turns of the event loop. Sharing them keeps memory
// flat however many metrics are made in one turn.
const MOST_SHARED = 256;
const shared = new Map<string, unknown>();

export function sharedNative<F>(description: unknown, create: () => F): F {
  const key = fingerprint(description);
  if (!shared.has(key)) {
    if (shared.size === MOST_SHARED) shared.clear();
    shared.set(key, create());
  }
  return shared.get(key) as F;
}

export interface Amounts {
  /** Cell, amount, cell, amount, and so on. */
  readonly pairs: Float64Array;
  readonly skipped: number;
}

/** A native reduction, with its errors put into words. */
export class Reducer {
  readonly #reduce: Reduce;

  constructor(
    reduction: Reduction,
    readonly checks: Checks,
  ) {
    this.#reduce = sharedNative([reduction, checks], () => addon.createReducer(reduction, checks));
  }

  /** Adds a batch to `cells`, or throws and leaves them alone. Gives the number skipped. */
  addTo(cells: Float64Array, layout: Layout): number {
    const outcome = this.#run(cells, layout) as Outcome | undefined;
    return outcome ? settle(outcome, layout, this.checks) : 0;
  }

  amounts(layout: Layout): Amounts {
    const outcome = this.#run(null, layout) as Outcome | Float64Array;
    if (ArrayBuffer.isView(outcome)) return { pairs: outcome, skipped: 0 };
    return { pairs: outcome.pairs, skipped: settle(outcome, layout, this.checks) };
  }

  #run(cells: Float64Array | null, layout: Layout): ReturnType<Reduce> {
    const { columns, labels, predictions, weights, extras } = layout;
    // The addon pays an N-API call even to learn that an argument is undefined.
    if (!weights && !extras) return this.#reduce(cells, columns, labels, predictions);
    return this.#reduce(cells, columns, labels, predictions, weights, extras);
  }
}
