import { LIMITS } from '../base/limits';
import { integerFrom, type Parsed, readOptions, type Schema, withDefault } from '../base/options';
import type { Place } from '../engine/state';
import { read } from '../engine/store';
import { type Keys, readKey } from '../input/keys';
import { METRIC_SCHEMA, type MetricOptions } from '../metrics/config';
import { type AnyMetric, OUTLINE, RESULT_AT, SOURCE, stateOf, withSource } from '../metrics/metric';
import { OVERFLOW, type SliceName } from './slice-index';
import { SliceTable } from './slice-table';
import { checkResultSize, type InputsOf, type ResultOf, Wrapper } from './wrapper';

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
  Map<SliceName, ResultOf<M>>,
  Place<SliceTable>,
  Parsed<typeof SLICED>,
  [keys: Keys, ...InputsOf<M>]
> {
  /** The key of the slice that takes every key past `maxSlices`. */
  static readonly OVERFLOW: typeof OVERFLOW = OVERFLOW;

  constructor(metric: M, options?: SlicedOptions) {
    super(metric, readOptions(new.target.name, options, SLICED));
  }

  protected initialState(): SliceTable {
    const spec = { className: this.template.constructor.name, maxSlices: this.options.maxSlices };
    return new SliceTable(spec, stateOf(this.template).empty());
  }

  protected compute({ state, group }: Place<SliceTable>): Map<SliceName, ResultOf<M>> {
    const { index, inner } = state;
    checkResultSize(index.size * this[OUTLINE].resultSize);
    const results = new Map<SliceName, ResultOf<M>>();
    for (const slice of index.idsIn(group)) {
      const result = this.template[RESULT_AT]({ state: inner, group: slice });
      results.set(index.nameOf(slice), result as ResultOf<M>);
    }
    return results;
  }

  /** The keys that have a slice, in order of arrival. */
  keys(): SliceName[] {
    const { state, group } = read(this[SOURCE]);
    return state.index.idsIn(group).map((slice) => state.index.nameOf(slice));
  }

  /** A read-only view of one slice, live until the next reset; undefined if the key has none. */
  get(key: SliceName): M | undefined {
    const source = this[SOURCE];
    const { state, group } = read(source);
    const slice = state.index.find(group, key === OVERFLOW ? key : readKey(key, 'key'));
    if (slice === undefined) return undefined;
    const place = (): Place => {
      // This brings in any rows that are waiting.
      source.place();
      return { state: state.inner, group: slice };
    };
    return withSource(this.template, { place });
  }
}
