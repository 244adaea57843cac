import { type Batch, mapBatch } from '../input/batch';
import { weightsFor } from '../input/layout';
import type { Shaped, Tensor } from '../input/tensor';
import { verify } from '../serial/saved';
import { isEmpty } from './leaf';
import { indexIn } from './reducer';
import { type Commit, NO_CHANGE, State } from './state';

/** What a custom metric reads. The arrays are borrowed: copy whatever must outlive `prepare`. */
export interface MetricBatch {
  readonly yTrue: Shaped;
  readonly yPred: Shaped;
  readonly sampleWeight: Shaped | undefined;
  /** The weight of `yPred.data[index]`, after broadcasting; 1 if there are no weights. */
  weightAt(index: number): number;
}

export interface Protocol<Data> {
  readonly meaning: string;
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
export class PlainState<Data> extends State {
  data: Data;

  constructor(readonly protocol: Protocol<Data>) {
    super();
    this.data = protocol.initialState();
  }

  get meaning(): string {
    return this.protocol.meaning;
  }

  get skipped(): number {
    return 0;
  }

  stage(batch: Batch): Commit {
    if (isEmpty(batch)) return NO_CHANGE;
    const update = this.protocol.prepare(
      toMetricBatch(mapBatch({ ...batch, keys: [] }, (part) => part.plain())),
    );
    return () => this.protocol.commit(this.data, update);
  }

  stageMerge(other: this): Commit {
    const update = structuredClone(other.data);
    return () => this.protocol.commit(this.data, update);
  }

  empty(): this {
    return new PlainState(this.protocol) as this;
  }

  reset(): void {
    this.data = this.protocol.initialState();
  }

  save(): unknown {
    return this.data;
  }

  load(saved: unknown): void {
    verify(kindOf(saved) === kindOf(this.data), 'state');
    this.data = saved as Data;
  }
}
