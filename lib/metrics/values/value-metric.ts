import { oneOf, optional, type Parsed, readOptions, type Schema } from '../../base/options';
import type { Quantity } from '../../input/quantity';
import type { ValueSpec } from '../../states/value-table';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid } from '../config';
import { type LabelsAndPredictions, Metric, type Values } from '../metric';
import type { OwnSchema } from '../term-metric';

export interface ValueOptions<Of extends Quantity | null = Quantity | null> extends BuiltInOptions {
  /**
   * Makes the metric take `(yTrue, yPred)` in place of `(values)`, and read `'yTrue'`, `'yPred'`,
   * `'error'` (prediction − label) or `'absoluteError'`.
   */
  of?: Of;
}

/** What `updateState` takes before the weights, for a choice of `of`. */
export type InputsFor<Of> = Of extends Quantity ? LabelsAndPredictions : Values;

export const VALUE_SCHEMA = {
  ...BUILT_IN_SCHEMA,
  of: optional(oneOf<Quantity>('yTrue', 'yPred', 'error', 'absoluteError')),
} satisfies Schema<ValueOptions>;

export const valueSpecOf = (options: Parsed<typeof VALUE_SCHEMA>): ValueSpec => ({
  of: options.of,
  skipInvalid: skipsInvalid(options),
});

type ValueConfig<Own> = Parsed<typeof VALUE_SCHEMA> & Parsed<Own>;

/** A statistic of plain values, or of one quantity of labels and predictions. */
export abstract class ValueMetric<
  Of extends Quantity | null,
  Reading,
  Result = number,
  Own = unknown,
> extends Metric<Result, Reading, ValueConfig<Own>, InputsFor<Of>> {
  constructor(
    options?: ValueOptions<Of>,
    ...[schema]: unknown extends Own ? [] : [Own & OwnSchema]
  ) {
    super(
      readOptions(new.target.name, options, { ...VALUE_SCHEMA, ...schema }) as ValueConfig<Own>,
    );
  }
}
