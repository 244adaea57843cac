import { show } from '../base/errors';
import { setField } from '../base/fields';
import { badOption, isPlainObject, readOptions } from '../base/options';
import type { Place } from '../engine/state';
import { read } from '../engine/store';
import { METRIC_SCHEMA, type MetricConfig, type MetricOptions } from '../metrics/config';
import {
  type AnyMetric,
  BLANK,
  Metric,
  type MetricClass,
  OUTLINE,
  type Outline,
  PARTS,
  RESULT_AT,
  REWRAP,
  type Revivers,
  SOURCE,
  stateOf,
  withSource,
} from '../metrics/metric';
import { describeMetric, revive } from '../metrics/registry';
import { asOneResult, checkResultSize } from '../metrics/result-size';
import type { ResultPart } from '../results/parts';
import { SharedStates } from './shared-states';
import { computesAs, type InputsOf, memberFrom, outlineAround, type ResultOf } from './wrapper';

export type Members = Readonly<Record<string, AnyMetric>>;

export type Results<M extends Members> = { -readonly [Name in keyof M]: ResultOf<M[Name]> };

/** The longest of a union of tuples. A member that needs no keys ignores those of the others. */
type Longest<Tuples extends unknown[], Shorter extends unknown[] = []> = Shorter['length'] extends 8
  ? Tuples
  : [Exclude<Tuples, { length: Shorter['length'] }>] extends [never]
    ? Tuples
    : Longest<Exclude<Tuples, { length: Shorter['length'] }>, [...Shorter, unknown]>;

function readMembers(members: unknown): Map<string, AnyMetric> {
  if (!isPlainObject(members) || Object.keys(members).length === 0)
    throw badOption('members', 'a record of at least one metric', members);
  const copies = new Map(
    Object.entries(members).map(([name, metric]) => [
      name,
      memberFrom(metric as AnyMetric, `the member ${show(name)}`),
    ]),
  );
  const arities = [...copies.values()].map((metric) => stateOf(metric).arity);
  if (new Set(arities.filter((each) => !each.fitsAnyInputs).map((each) => each.inputs)).size > 1) {
    throw badOption('members', 'metrics that all take (yTrue, yPred), or all take (values)', [
      ...copies.keys(),
    ]);
  }
  if (
    new Set(arities.filter((each) => !each.fitsAnyInputs).map((each) => !each.hasBaseline)).size > 1
  ) {
    const advice = 'Put the Compared around the set.';
    throw badOption('members', 'all Compared, or none', [...copies.keys()], advice);
  }
  return copies;
}

/**
 * Several metrics on the same batches. Members whose options allow it share one state and one
 * pass, and a batch is taken by all or by none.
 *
 * @example
 * const set = new MetricSet({ auc: new AUC(), precision: new Precision() });
 * set.updateState([0, 1], [0.2, 0.9]).result(); // => { auc: 1, precision: 1 }
 */
export class MetricSet<M extends Members = Members> extends Metric<
  Results<M>,
  Place<SharedStates>,
  MetricOptions,
  Longest<InputsOf<M[keyof M]>>
> {
  readonly #members: Map<string, AnyMetric>;
  readonly #outline: Outline;

  constructor(members: M, options?: MetricOptions) {
    super(readOptions(new.target.name, options, METRIC_SCHEMA));
    this.#members = readMembers(members);
    this.#outline = outlineAround(super[OUTLINE], [...this.#members.values()]);
  }

  override get [OUTLINE](): Outline {
    return this.#outline;
  }

  static override fromConfig<T>(this: MetricClass<T>, config: object, revivers?: Revivers): T {
    const { members, ...options } = { ...config } as MetricConfig;
    const entries = Object.entries(isPlainObject(members) ? members : {});
    const revived = Object.fromEntries(
      entries.map(([name, each]) => [name, revive(each, revivers)]),
    );
    return new (this as unknown as typeof MetricSet)(revived, options) as T;
  }

  override getConfig(): MetricConfig {
    return { ...super.getConfig(), members: this.#mapMembers(describeMetric) };
  }

  override [BLANK](): this {
    return new (this.constructor as typeof MetricSet)(
      Object.fromEntries(this.#members),
      this.options,
    ) as this;
  }

  #mapMembers<T>(map: (metric: AnyMetric, name: string) => T): Record<string, T> {
    const mapped: Record<string, T> = {};
    for (const [name, metric] of this.#members) setField(mapped, name, map(metric, name));
    return mapped;
  }

  protected initialState(): SharedStates {
    const describe = (metric: AnyMetric) => ({
      className: metric.constructor.name,
      state: stateOf(metric).empty(),
    });
    return SharedStates.of(new Map(Object.entries(this.#mapMembers(describe))));
  }

  protected compute({ state, group }: Place<SharedStates>): Results<M> {
    checkResultSize(this.#outline.resultSize);
    const resultOf = (metric: AnyMetric, name: string): unknown =>
      metric[RESULT_AT]({ state: state.member(name), group });
    return asOneResult(() => this.#mapMembers(resultOf)) as Results<M>;
  }

  override [REWRAP](replace: (inner: AnyMetric) => AnyMetric): AnyMetric | undefined {
    if (!computesAs(this, MetricSet)) return undefined;
    return new MetricSet(this.#mapMembers(replace), this.options);
  }

  override [PARTS](results: unknown, place: Place): ResultPart[] | undefined {
    // A subclass may give a result of another form.
    if (!isPlainObject(results) || Object.keys(results).some((name) => !this.#members.has(name)))
      return undefined;
    const { state, group } = place as Place<SharedStates>;
    return Object.entries(results).map(([member, result]) => ({
      metric: this.#members.get(member) as AnyMetric,
      result,
      place: { state: state.member(member), group },
      member,
    }));
  }

  /** The members' names. */
  keys(): (keyof M & string)[] {
    return [...this.#members.keys()];
  }

  /** A live, read-only view of a member, for its curve or its other methods. */
  get<Name extends keyof M & string>(name: Name): M[Name] {
    const member = this.#members.get(name);
    if (!member) throw badOption('name', `one of ${this.keys().join(', ')}`, name);
    const source = this[SOURCE];
    const place = (): Place => {
      const { state, group } = read(source);
      return { state: state.member(name), group };
    };
    return withSource(member, { place }) as M[Name];
  }
}
