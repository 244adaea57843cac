import type { GroupIds, Groups } from '../engine/groups';
import { RowCounter } from '../engine/row-counter';
import { rowsByGroup } from '../engine/rows-by-group';
import { State } from '../engine/state';
import type { Update } from '../engine/update';
import { type Batch, isEmpty, mapBatch } from '../input/batch';
import { indexIn, weightsFor } from '../input/layout';
import { refuseRagged } from '../input/ragged';
import type { Shaped } from '../input/shape';
import type { Tensor } from '../input/tensor';
import { savedList, savedRecord, verify } from '../serial/saved';

/** What a custom metric reads. The arrays are borrowed: copy whatever must outlive `prepare`. */
export interface MetricBatch {
  readonly yTrue: Shaped;
  readonly yPred: Shaped;
  readonly sampleWeight: Shaped | undefined;
  /** The weight of `yPred.data[index]`, after broadcasting; 1 if there are no weights. */
  weightAt(index: number): number;
}

interface Protocol<Data> {
  readonly mergeKey: string;
  initialState(): Data;
  prepare(batch: MetricBatch): Data;
  commit(state: Data, update: Data): void;
}

export const toShaped = ({ data, shape }: Tensor): Shaped => ({ data, shape });

function toMetricBatch({ yTrue, yPred, sampleWeight }: Batch): MetricBatch {
  const weights = weightsFor(sampleWeight, yPred.shape);
  return {
    yTrue: toShaped(yTrue),
    yPred: toShaped(yPred),
    sampleWeight: sampleWeight && toShaped(sampleWeight),
    weightAt: (index) =>
      sampleWeight && weights ? Number(sampleWeight.data[indexIn(weights, index)]) : 1,
  };
}

const kindOf = (value: unknown): string => Object.prototype.toString.call(value);

/** The state of a user's own metric: plain data, changed by the user's two steps. */
export class PlainState<Data> extends State<Data> {
  /** By group. Those that have had no rows are missing. */
  readonly #data: Data[] = [];
  readonly #rows = new RowCounter();

  constructor(readonly protocol: Protocol<Data>) {
    super();
  }

  get mergeKey(): string {
    return this.protocol.mergeKey;
  }

  #stageCommit(group: number, change: Data, update: Update): void {
    const isNew = this.#data[group] === undefined;
    const initial = isNew ? this.protocol.initialState() : undefined;
    update.onCommit(() => {
      this.#data[group] ??= initial as Data;
      this.protocol.commit(this.#data[group], change);
    });
  }

  stage(batch: Batch, groups: Groups, update: Update): void {
    if (isEmpty(batch)) return;
    refuseRagged(batch);
    update.isRepeatable = false;
    const numbers = mapBatch({ ...batch, keys: [] }, (part) => part.plain());
    for (const [group, rows] of rowsByGroup(numbers, groups))
      this.#stageCommit(group, this.protocol.prepare(toMetricBatch(rows)), update);
    this.#rows.stage(groups.ids, groups.partition.sizes, update);
  }

  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    for (let i = 0; i < from.length; i++) {
      const data = other.#data[from[i]];
      if (data !== undefined) this.#stageCommit(into[i], structuredClone(data), update);
    }
    this.#rows.stageMerge(other.#rows, from, into, update);
  }

  at(group: number): Data {
    return this.#data[group] ?? this.protocol.initialState();
  }

  skippedIn(): number {
    return 0;
  }

  override rowCountOf(group: number): number {
    return this.#rows.of(group);
  }

  magnitude(): number {
    return 0;
  }

  empty(): this {
    return new PlainState(this.protocol) as this;
  }

  save(groups: GroupIds): unknown {
    return { data: Array.from(groups, (group) => this.at(group)), rows: this.#rows.save(groups) };
  }

  load(saved: unknown, count: number): void {
    const record = savedRecord(saved, 'state');
    const list = savedList(record.data, 'state');
    const kind = kindOf(this.protocol.initialState());
    verify(list.length === count && list.every((data) => kindOf(data) === kind), 'state');
    for (const data of list) this.#data.push(data as Data);
    this.#rows.load(record.rows, count);
  }
}
