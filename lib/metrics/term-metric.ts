import { type Parsed, type Parser, readOptions } from '../base/options';
import { type Sums, type Term, TermSum } from '../states/term-sum';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from './config';
import { type LabelsAndPredictions, Metric } from './metric';

export type OwnSchema = Record<string, Parser<unknown>>;

export type ConfigOf<Own> = Parsed<Own> & Parsed<typeof BUILT_IN_SCHEMA>;

/** The weighted mean of a native term. A subclass names the term, and its own options if any. */
export abstract class TermMetric<
  Own = unknown,
  Inputs extends unknown[] = LabelsAndPredictions,
> extends Metric<number, Sums, ConfigOf<Own>, Inputs> {
  protected abstract term(): Term;

  constructor(options?: BuiltInOptions, schema?: Own & OwnSchema) {
    super(
      readOptions(new.target.name, options, { ...BUILT_IN_SCHEMA, ...schema }) as ConfigOf<Own>,
    );
  }

  protected initialState(): TermSum {
    return new TermSum({
      term: this.term(),
      averagesSamples: true,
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
  constructor(options?: BuiltInOptions) {
    super(options);
  }
}
