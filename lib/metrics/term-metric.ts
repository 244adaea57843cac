import { oneOf, type Parsed, type Parser, readOptions, withDefault } from '../base/options';
import { type Sums, TermSum } from '../states/term-sum';
import type { Term } from '../states/terms';
import { type LabelConfig, labelSpecOf } from './classification/label-options';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from './config';
import { type LabelsAndPredictions, Metric } from './metric';

export interface MeanOptions extends BuiltInOptions {
  /**
   * What has one weight in the mean: each entry of the first axis, however many values it holds, or
   * each value, so that every token counts once whatever the padding. Defaults to `'samples'`, as in
   * Keras 3, except in `MeanRelativeError` and `Perplexity`.
   */
  meanOver?: 'samples' | 'elements' | null;
}

export const meanOver = (fallback: 'samples' | 'elements') =>
  withDefault(oneOf('samples', 'elements'), fallback);

const MEAN_SCHEMA = { ...BUILT_IN_SCHEMA, meanOver: meanOver('samples') };

export type OwnSchema = Record<string, Parser<unknown>>;

export type ConfigOf<Own> = Parsed<Own> & Parsed<typeof MEAN_SCHEMA>;

/** The weighted mean of a native term. A subclass names the term, and its own options if any. */
export abstract class TermMetric<
  Own = unknown,
  Inputs extends unknown[] = LabelsAndPredictions,
> extends Metric<number, Sums, ConfigOf<Own>, Inputs> {
  protected abstract term(): Term;

  constructor(options?: MeanOptions, schema?: Own & OwnSchema) {
    super(readOptions(new.target.name, options, { ...MEAN_SCHEMA, ...schema }) as ConfigOf<Own>);
    labelSpecOf(this.options as LabelConfig);
  }

  protected initialState(): TermSum {
    return new TermSum({
      term: this.term(),
      averagesSamples: this.options.meanOver === 'samples',
      skipInvalid: skipsInvalid(this.options),
    });
  }

  protected compute(state: Sums): number {
    return state.weight === 0 ? undefinedAs(this.options) : state.mean;
  }
}

/** A `TermMetric` with no options of its own. */
export abstract class PlainTermMetric<
  Inputs extends unknown[] = LabelsAndPredictions,
> extends TermMetric<unknown, Inputs> {
  constructor(options?: MeanOptions) {
    super(options);
  }
}
