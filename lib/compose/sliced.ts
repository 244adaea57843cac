import { isMap } from 'node:util/types';
import { LIMITS } from '../base/limits';
import {
  checked,
  integerFrom,
  optional,
  type Parsed,
  readOptions,
  type Schema,
  withDefault,
} from '../base/options';
import type { Place } from '../engine/state';
import { read } from '../engine/store';
import { type Keys, MISSING, readKey } from '../input/keys';
import { METRIC_SCHEMA, type MetricOptions } from '../metrics/config';
import {
  type AnyMetric,
  OUTLINE,
  type Outline,
  PARTS,
  RESULT_AT,
  REWRAP,
  SOURCE,
  stateOf,
  withSource,
} from '../metrics/metric';
import { asOneResult, checkResultSize, isInsideResult } from '../metrics/result-size';
import type { ResultPart } from '../results/parts';
import { type AnySliceName, OVERFLOW, type SliceName } from './slice-index';
import { checkKeyNames, distinctTexts, type SliceResults, sliceResults } from './slice-names';
import { SliceTable } from './slice-table';
import { computesAs, type InputsOf, type ResultOf, Wrapper } from './wrapper';

export interface SlicedOptions extends MetricOptions {
  /** The first so many keys get a slice of their own. Defaults to 10,000. */
  maxSlices?: number;
  /** The key's name in records and reports. Unnamed keys are `key`, `key2` and so on. */
  by?: string | null;
}

const SLICED = {
  ...METRIC_SCHEMA,
  maxSlices: withDefault(integerFrom(1, LIMITS.slices), 10_000),
  by: optional(checked<string>('a name', (value) => typeof value === 'string' && value !== '')),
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
  SliceResults<ResultOf<M>>,
  Place<SliceTable>,
  Parsed<typeof SLICED>,
  [keys: Keys, ...InputsOf<M>]
> {
  /** The key of the slice that takes every key past `maxSlices`. */
  static readonly OVERFLOW: typeof OVERFLOW = OVERFLOW;
  /** The key of the slice that takes the rows whose key is null. */
  static readonly MISSING: symbol = MISSING;

  readonly #outline: Outline;

  constructor(metric: M, options?: SlicedOptions) {
    super(metric, readOptions(new.target.name, options, SLICED));
    const outline = super[OUTLINE];
    const inner = outline.keyPaths.length > 0 ? outline.keyPaths : [[]];
    this.#outline = { ...outline, keyPaths: inner.map((path) => [this.options.by, ...path]) };
    this.#outline.keyPaths.forEach(checkKeyNames);
  }

  override get [OUTLINE](): Outline {
    return this.#outline;
  }

  protected initialState(): SliceTable {
    const spec = { className: this.template.constructor.name, maxSlices: this.options.maxSlices };
    return new SliceTable(spec, stateOf(this.template).empty());
  }

  protected compute({ state, group }: Place<SliceTable>): SliceResults<ResultOf<M>> {
    const { index, inner } = state;
    // An outer wrapper is about to ask for the other groups' slices too.
    const slices = isInsideResult() ? index.size : index.idsIn(group).length;
    checkResultSize(slices * this[OUTLINE].resultSize);
    const results = new Map<AnySliceName, ResultOf<M>>();
    asOneResult(() => {
      for (const slice of index.idsIn(group)) {
        const result = this.template[RESULT_AT]({ state: inner, group: slice });
        results.set(index.nameOf(slice), result as ResultOf<M>);
      }
    });
    return sliceResults(results);
  }

  override [REWRAP](replace: (inner: AnyMetric) => AnyMetric): AnyMetric | undefined {
    return computesAs(this, Sliced) ? new Sliced(replace(this.template), this.options) : undefined;
  }

  override [PARTS](results: unknown, place: Place): ResultPart[] | undefined {
    const { state, group } = place as Place<SliceTable>;
    if (!isMap(results)) return undefined;
    const keys = [...results.keys()] as AnySliceName[];
    const slices = keys.map((key) => state.index.find(group, key));
    // A subclass may give a result of another form.
    if (!slices.every((slice) => slice !== undefined)) return undefined;
    const texts = distinctTexts(keys);
    return keys.map((key, i) => ({
      metric: this.template,
      result: results.get(key),
      place: { state: state.inner, group: slices[i] },
      slice: {
        by: this.options.by,
        label: typeof key === 'number' || typeof key === 'boolean' ? key : texts[i],
      },
      rows: state.rowsIn(slices[i]),
    }));
  }

  /** The keys that have a slice, in order of arrival. See also `AnySliceName`. */
  keys(): SliceName[] {
    const { state, group } = read(this[SOURCE]);
    return state.index.idsIn(group).map((slice) => state.index.nameOf(slice) as SliceName);
  }

  /** A read-only view of one slice, live until the next reset; undefined if the key has none. */
  get(key: AnySliceName | null): M | undefined {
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
