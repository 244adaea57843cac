import { LIMITS } from '../base/limits';
import { integerFrom, type Parsed, readOptions, type Schema, withDefault } from '../base/options';
import { type Keys, readKey } from '../input/keys';
import { METRIC_SCHEMA, type MetricOptions } from '../metrics/config';
import { type AnyMetric, internals } from '../metrics/metric';
import { OVERFLOW, type Place, SliceTable } from './slice-table';
import { type InputsOf, type ResultOf, Wrapper } from './wrapper';

export interface SlicedOptions extends MetricOptions {
  /** The first so many keys get a slice of their own. Defaults to 10,000. */
  maxSlices?: number;
}

const SLICED = {
  ...METRIC_SCHEMA,
  maxSlices: withDefault(integerFrom(1, LIMITS.slices), 10_000),
} satisfies Schema<SlicedOptions>;

/**
 * One metric for each key, such as a country or a model version.
 *
 * @example
 * const byCountry = new Sliced(new Recall());
 * byCountry.updateState(['de', 'fr'], [1, 1], [0.9, 0.1]).result().get('fr'); // => 0
 */
export class Sliced<M extends AnyMetric = AnyMetric> extends Wrapper<
  M,
  Map<Place, ResultOf<M>>,
  SliceTable,
  Parsed<typeof SLICED>,
  [keys: Keys, ...InputsOf<M>]
> {
  /** The key of the slice that takes every key past `maxSlices`. */
  static readonly OVERFLOW: typeof OVERFLOW = OVERFLOW;

  constructor(metric: M, options?: SlicedOptions) {
    super(metric, readOptions(new.target.name, options, SLICED));
  }

  protected initialState(): SliceTable {
    return new SliceTable(
      internals.stateOf(this.template),
      this.template.constructor.name,
      this.options.maxSlices,
    );
  }

  protected compute({ slices }: SliceTable): Map<Place, ResultOf<M>> {
    return new Map(
      Array.from(slices, ([key, slice]) => [
        key,
        internals.resultOf(this.template, slice) as ResultOf<M>,
      ]),
    );
  }

  /** The keys that have a slice, in order of arrival. */
  keys(): Place[] {
    return [...internals.stateOf<SliceTable>(this).slices.keys()];
  }

  /** A read-only view of one slice, live until the next reset; undefined if the key has none. */
  get(key: Place): M | undefined {
    const slice = internals
      .stateOf<SliceTable>(this)
      .slices.get(key === OVERFLOW ? key : readKey(key, 'key'));
    return slice && internals.adopt(this.template, slice, true);
  }
}
