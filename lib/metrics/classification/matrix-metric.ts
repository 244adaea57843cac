import { LIMITS } from '../../base/limits';
import { axis, integer, integerFrom, optional, type Parsed, type Schema } from '../../base/options';
import type { Confusion } from '../../states/confusion';
import { ConfusionCounts } from '../../states/confusion-counts';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid } from '../config';
import { Metric } from '../metric';

export interface ClassesOptions extends BuiltInOptions {
  numClasses: number;
  /** Values with this label, such as -1 or 255, are masked. */
  ignoreClass?: number | null;
  /** The axis of the classes, where an input holds rows of scores. Defaults to -1, the last. */
  axis?: number;
}

export const CLASSES_SCHEMA = {
  ...BUILT_IN_SCHEMA,
  numClasses: integerFrom(1, LIMITS.classes),
  ignoreClass: optional(integer),
  axis,
} satisfies Schema<ClassesOptions>;

export type MatrixConfig = Parsed<typeof CLASSES_SCHEMA> & {
  readonly sparseYTrue?: boolean | null;
  readonly sparseYPred: boolean | null;
};

/** A function of the confusion matrix. Without the option `sparseYTrue`, labels are one-hot. */
export abstract class MatrixMetric<
  Result,
  Config extends MatrixConfig = MatrixConfig,
> extends Metric<Result, Confusion, Config> {
  protected initialState(): ConfusionCounts {
    const { numClasses, ignoreClass, sparseYTrue = false, sparseYPred } = this.options;
    return new ConfusionCounts({
      classes: numClasses,
      ignoredLabel: ignoreClass,
      threshold: null,
      form: { sparseYTrue, sparseYPred, axis: this.options.axis },
      skipInvalid: skipsInvalid(this.options),
    });
  }
}
