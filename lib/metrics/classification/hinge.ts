import type { Term } from '../../states/terms';
import { type MeanOptions, TermMetric } from '../term-metric';
import { ClassTermMetric } from './accuracy';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  labelSpecOf,
  scoreReadingOf,
} from './label-options';

export interface HingeOptions extends MeanOptions, BinaryLabelOptions {}

export abstract class BinaryHinge extends TermMetric<typeof BINARY_LABEL_SCHEMA> {
  constructor(options?: HingeOptions) {
    super(options, BINARY_LABEL_SCHEMA);
  }
}

const marginsOf = (options: Parameters<typeof scoreReadingOf>[0]) => ({
  scores: scoreReadingOf(options, 'For class ids, use CategoricalHinge.'),
  areLogits: true,
});

/**
 * The mean of `max(0, 1 - yTrue * yPred)`. A label of 0 stands for -1.
 *
 * @example
 * new Hinge().updateState([1, -1], [0.5, -2]).result(); // => 0.25
 */
export class Hinge extends BinaryHinge {
  protected term(): Term {
    return { element: 'hinge', ...marginsOf(this.options) };
  }
}

/**
 * The mean of the square of the hinge loss.
 *
 * @example
 * new SquaredHinge().updateState([1, -1], [0.5, -2]).result(); // => 0.125
 */
export class SquaredHinge extends BinaryHinge {
  protected term(): Term {
    return { element: 'squaredHinge', ...marginsOf(this.options) };
  }
}

/**
 * For each row, `max(0, 1 + max(0, best wrong score) - true score)`. A label is a one-hot row or a
 * class.
 *
 * @example
 * new CategoricalHinge().updateState([[0, 1]], [[0.25, 0.75]]).result(); // => 0.5
 */
export class CategoricalHinge extends ClassTermMetric {
  protected term(): Term {
    return { row: 'categoricalHinge', classes: labelSpecOf(this.options) };
  }
}
