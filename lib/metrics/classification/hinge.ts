import type { Term } from '../../states/term-sum';
import { PlainTermMetric } from '../term-metric';

/** The mean of `max(0, 1 - yTrue * yPred)`. A label of 0 stands for -1. */
export class Hinge extends PlainTermMetric {
  protected term(): Term {
    return { element: 'hinge' };
  }
}

/** The mean of the square of the hinge loss. */
export class SquaredHinge extends PlainTermMetric {
  protected term(): Term {
    return { element: 'squaredHinge' };
  }
}

/** For each row, `max(0, 1 + max(0, best wrong score) - true score)`, with one-hot labels. */
export class CategoricalHinge extends PlainTermMetric {
  protected term(): Term {
    return { row: 'categoricalHinge' };
  }
}
