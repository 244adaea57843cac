import { axis, numberWhere, type Parsed, proportion, withDefault } from '../../base/options';
import { FINITE, PROBABILITIES, RATES } from '../../input/domains';
import type { Sums } from '../../states/term-sum';
import type { Term } from '../../states/terms';
import { undefinedAs } from '../config';
import { type MeanOptions, meanOver, PlainTermMetric, TermMetric } from '../term-metric';
import { ClassTermMetric } from './accuracy';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  CLASS_SCHEMA,
  type ClassOptions,
  type FromLogits,
  fromLogits,
  labelSpecOf,
  scoreReadingOf,
} from './label-options';

export interface LogitsOptions extends MeanOptions {
  /** Whether the predictions are logits instead of probabilities. */
  fromLogits?: FromLogits;
}

export interface CrossentropyOptions extends LogitsOptions, ClassOptions {
  /** Probabilities are kept this far from 0 and 1. Defaults to 1e-7, as in Keras. */
  epsilon?: number;
}

export interface SmoothingOptions extends CrossentropyOptions {
  /** Moves each label this share of the way to the uniform distribution. Defaults to 0. */
  labelSmoothing?: number;
}

export interface BinaryCrossentropyOptions extends SmoothingOptions, BinaryLabelOptions {}

export interface AxisOptions extends MeanOptions {
  /** The axis along which a row runs. Defaults to -1, the last. */
  axis?: number;
}

export interface CategoricalCrossentropyOptions extends SmoothingOptions, AxisOptions {}

export interface SparseCategoricalCrossentropyOptions extends CrossentropyOptions, AxisOptions {}

const KERAS_EPSILON = 1e-7;

/** The smallest is still a normal float32. */
const epsilon = withDefault(
  numberWhere('a number from 1e-37 to below 0.5', (value) => value >= 1e-37 && value < 0.5),
  KERAS_EPSILON,
);

/** Keras clips at its 1 - 1e-7 as float32 holds that, which is 1 - 1.19e-7. */
const clipOf = (least: number) => ({
  least,
  leastGap: least === KERAS_EPSILON ? 1 - Math.fround(1 - least) : least,
});

const labelSmoothing = withDefault(proportion, 0);
const BINARY = { ...BINARY_LABEL_SCHEMA, fromLogits, labelSmoothing, epsilon };
const SPARSE = { ...CLASS_SCHEMA, fromLogits, epsilon, axis };
const CATEGORICAL = { ...SPARSE, labelSmoothing };

/**
 * The log loss of each element: -y ln p - (1 - y) ln(1 - p).
 *
 * @example
 * new BinaryCrossentropy({ posLabel: 2 }).updateState([1, 2], [0.5, 0.5]).result(); // => Math.LN2
 */
export class BinaryCrossentropy extends TermMetric<typeof BINARY> {
  constructor(options?: BinaryCrossentropyOptions) {
    super(options, BINARY);
  }

  protected term(): Term {
    const { options } = this;
    const common = {
      parameter: options.labelSmoothing,
      scores: scoreReadingOf(options, 'For class ids, use CategoricalCrossentropy.'),
      watchLabels: 'outsideUnit',
    } as const;
    if (options.fromLogits === true)
      return { element: 'binaryCrossentropyOfLogits', areLogits: true, ...common };
    return {
      element: 'binaryCrossentropy',
      predictions: PROBABILITIES,
      ...clipOf(options.epsilon),
      ...common,
    };
  }
}

/**
 * The log loss of each row, against one-hot or soft rows or against classes. Probabilities are
 * scaled to sum to 1, and then clipped. Logits go through a softmax.
 *
 * @example
 * new CategoricalCrossentropy().updateState([[0, 1]], [[0.5, 0.5]]).result(); // => Math.LN2
 */
export class CategoricalCrossentropy extends TermMetric<typeof CATEGORICAL> {
  constructor(options?: CategoricalCrossentropyOptions) {
    super(options, CATEGORICAL);
  }

  protected term(): Term {
    const { options } = this;
    const common = {
      parameter: options.labelSmoothing,
      axis: options.axis,
      classes: labelSpecOf(options),
    };
    const isHard = options.labelSmoothing === 0;
    if (options.fromLogits) {
      const forIds = isHard ? 'sparseCrossentropyOfLogits' : undefined;
      return { row: 'categoricalCrossentropyOfLogits', forIds, ...common };
    }
    return {
      row: 'categoricalCrossentropy',
      forIds: isHard ? 'normalizedCrossentropy' : undefined,
      predictions: PROBABILITIES,
      otherFault: 'sums to 0',
      ...clipOf(options.epsilon),
      ...common,
    };
  }
}

function sparseTermOf(options: Parsed<typeof SPARSE>): Term {
  const common = { sparse: true, axis: options.axis, classes: labelSpecOf(options) };
  if (options.fromLogits)
    return { row: 'sparseCrossentropyOfLogits', predictions: FINITE, ...common };
  return {
    row: 'sparseCrossentropy',
    predictions: PROBABILITIES,
    ...clipOf(options.epsilon),
    ...common,
  };
}

/**
 * The log loss of each row against its class. Probabilities are clipped, and then scaled to sum to
 * 1. Logits go through a softmax.
 *
 * @example
 * const loss = new SparseCategoricalCrossentropy({ classes: ['cat', 'dog'], fromLogits: true });
 * loss.updateState(['dog'], [[3, 3]]).result(); // => Math.LN2
 */
export class SparseCategoricalCrossentropy extends TermMetric<typeof SPARSE> {
  constructor(options?: SparseCategoricalCrossentropyOptions) {
    super(options, SPARSE);
  }

  protected term(): Term {
    return sparseTermOf(this.options);
  }
}

const PERPLEXITY = { ...SPARSE, meanOver: meanOver('elements') };

/**
 * e to the mean log loss of the tokens: ids `[N, …]` with scores `[N, …, vocabulary]`.
 *
 * @example
 * const logits = [[[0, 0, 0, 0], [9, 0, 0, 0]]];
 * new Perplexity({ fromLogits: true, ignoreClass: -100 }).updateState([[2, -100]], logits).result(); // => 4
 */
export class Perplexity extends TermMetric<typeof PERPLEXITY> {
  constructor(options?: SparseCategoricalCrossentropyOptions) {
    super(options, PERPLEXITY);
  }

  protected term(): Term {
    return sparseTermOf(this.options);
  }

  protected override compute({ weight, mean }: Sums): number {
    return weight === 0 ? undefinedAs(this.options) : Math.exp(mean);
  }
}

/**
 * The sum over each row of `yTrue * ln(yTrue / yPred)`, with both clipped to [1e-7, 1].
 *
 * @example
 * new KLDivergence().updateState([[0.5, 0.5]], [[0.5, 0.5]]).result(); // => 0
 */
export class KLDivergence extends ClassTermMetric {
  protected term(): Term {
    return { row: 'klDivergence', classes: labelSpecOf(this.options) };
  }
}

/**
 * The mean of `yPred - yTrue * ln(yPred + 1e-7)`.
 *
 * @example
 * new Poisson().updateState([0, 0], [1, 3]).result(); // => 2
 */
export class Poisson extends PlainTermMetric {
  protected term(): Term {
    return { element: 'poisson', predictions: RATES };
  }
}
