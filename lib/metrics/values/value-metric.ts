import {
  badOption,
  oneOf,
  optional,
  type Parsed,
  readOptions,
  type Schema,
} from '../../base/options';
import { isPlain } from '../../input/labels';
import type { Quantity } from '../../input/quantity';
import type { ValueSpec } from '../../states/value-table';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  labelSpecOf,
} from '../classification/label-options';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid } from '../config';
import { type LabelsAndPredictions, Metric, type Values } from '../metric';
import type { OwnSchema } from '../term-metric';

export interface ValueOptions<Of extends Quantity | null = Quantity | null>
  extends BuiltInOptions,
    BinaryLabelOptions {
  /**
   * Makes the metric take `(yTrue, yPred)` in place of `(values)`, and read `'yTrue'`, `'yPred'`,
   * `'error'` (prediction − label) or `'absoluteError'`. `'yTrue'` alone takes `posLabel`, which
   * makes each label 0 or 1, and `ignoreClass`.
   */
  of?: Of;
}

/** What `updateState` takes before the weights, for a choice of `of`. */
export type InputsFor<Of> = Of extends Quantity ? LabelsAndPredictions : Values;

export const VALUE_SCHEMA = {
  ...BUILT_IN_SCHEMA,
  ...BINARY_LABEL_SCHEMA,
  of: optional(oneOf<Quantity>('yTrue', 'yPred', 'error', 'absoluteError')),
} satisfies Schema<ValueOptions>;

export function valueSpecOf(options: Parsed<typeof VALUE_SCHEMA>): ValueSpec {
  const { of, classes, posLabel } = options;
  const labels = labelSpecOf(options);
  if (of !== 'yTrue' && !isPlain(labels))
    throw badOption('of', "'yTrue' beside posLabel, ignoreClass or classes", of);
  if (classes && posLabel === null) throw badOption('classes', 'set only with posLabel', classes);
  return { of, labels, skipInvalid: skipsInvalid(options) };
}

type ValueConfig<Own> = Parsed<typeof VALUE_SCHEMA> & Parsed<Own>;

/** A statistic of plain values, or of one quantity of labels and predictions. */
export abstract class ValueMetric<
  Of extends Quantity | null,
  Reading,
  Result = number,
  Own = unknown,
> extends Metric<Result, Reading, ValueConfig<Own>, InputsFor<Of>> {
  constructor(options?: ValueOptions<Of>, schema?: Own & OwnSchema) {
    super(
      readOptions(new.target.name, options, { ...VALUE_SCHEMA, ...schema }) as ValueConfig<Own>,
    );
    valueSpecOf(this.options);
  }
}

/** A `ValueMetric` with no options of its own. */
export abstract class PlainValueMetric<Of extends Quantity | null, Reading> extends ValueMetric<
  Of,
  Reading
> {
  constructor(options?: ValueOptions<Of>) {
    super(options);
  }
}
