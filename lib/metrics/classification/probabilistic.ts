import { axis, flag, integer, optional, proportion, withDefault } from '../../base/options';
import { FINITE, PROBABILITIES, RATES } from '../../input/domains';
import type { Term } from '../../states/term-sum';
import type { BuiltInOptions } from '../config';
import { PlainTermMetric, TermMetric } from '../term-metric';

export interface LogitsOptions extends BuiltInOptions {
  /** Whether the predictions are logits instead of probabilities. */
  fromLogits?: boolean;
}

export interface BinaryCrossentropyOptions extends LogitsOptions {
  /** Moves each label this share of the way to the uniform distribution. Defaults to 0. */
  labelSmoothing?: number;
}

export interface AxisOptions extends BuiltInOptions {
  /** The axis along which a row runs. Defaults to -1, the last. */
  axis?: number;
}

export interface CategoricalCrossentropyOptions extends BinaryCrossentropyOptions, AxisOptions {}

export interface SparseCategoricalCrossentropyOptions extends LogitsOptions, AxisOptions {
  /** Rows with this label, such as -1 or 255, are masked. */
  ignoreClass?: number | null;
}

const BINARY = { fromLogits: flag, labelSmoothing: withDefault(proportion, 0) };
const CATEGORICAL = { ...BINARY, axis };
const SPARSE = { fromLogits: flag, ignoreClass: optional(integer), axis };

/** The log loss of each element. Probabilities are kept 1e-7 away from 0 and 1, as in Keras. */
export class BinaryCrossentropy extends TermMetric<typeof BINARY> {
  constructor(options?: BinaryCrossentropyOptions) {
    super(options, BINARY);
  }

  protected term(): Term {
    const { fromLogits, labelSmoothing: parameter } = this.options;
    if (fromLogits) return { element: 'binaryCrossentropyOfLogits', parameter };
    return { element: 'binaryCrossentropy', parameter, predictions: PROBABILITIES };
  }
}

/**
 * The log loss of each row against one-hot or soft labels. Probabilities are scaled to sum to 1, and
 * then kept 1e-7 away from 0 and 1, as in Keras.
 */
export class CategoricalCrossentropy extends TermMetric<typeof CATEGORICAL> {
  constructor(options?: CategoricalCrossentropyOptions) {
    super(options, CATEGORICAL);
  }

  protected term(): Term {
    const common = { parameter: this.options.labelSmoothing, axis: this.options.axis };
    if (this.options.fromLogits) return { row: 'categoricalCrossentropyOfLogits', ...common };
    return {
      row: 'categoricalCrossentropy',
      predictions: PROBABILITIES,
      otherFault: 'sums to 0',
      ...common,
    };
  }
}

/** As `CategoricalCrossentropy`, with class ids as labels. It clips first and then scales. */
export class SparseCategoricalCrossentropy extends TermMetric<typeof SPARSE> {
  constructor(options?: SparseCategoricalCrossentropyOptions) {
    super(options, SPARSE);
  }

  protected term(): Term {
    const { fromLogits, ignoreClass } = this.options;
    return {
      row: fromLogits ? 'sparseCrossentropyOfLogits' : 'sparseCrossentropy',
      predictions: fromLogits ? FINITE : PROBABILITIES,
      sparse: true,
      axis: this.options.axis,
      ignoredLabel: ignoreClass,
    };
  }
}

/** The sum over each row of `yTrue * ln(yTrue / yPred)`, with both clipped to [1e-7, 1]. */
export class KLDivergence extends PlainTermMetric {
  protected term(): Term {
    return { row: 'klDivergence' };
  }
}

/** The mean of `yPred - yTrue * ln(yPred + 1e-7)`. */
export class Poisson extends PlainTermMetric {
  protected term(): Term {
    return { element: 'poisson', predictions: RATES };
  }
}
