import { refusal, showShape } from '../base/errors';
import { fingerprint } from '../base/fingerprint';
import { LIMITS } from '../base/limits';
import type { Batch } from '../input/batch';
import { weightsFor } from '../input/layout';
import { type Shape, sameShape } from '../input/tensor';
import { savedCount, savedList, savedRecord, verify } from '../serial/saved';
import { type Commit, NO_CHANGE, State } from './state';

export interface LeafSpec {
  readonly skipInvalid: boolean;
  /** The extent, if the options fix it in advance. */
  readonly extent?: Shape | undefined;
}

export interface Staged {
  readonly commit: Commit;
  readonly skipped: number;
  readonly extent?: Shape;
}

export const NO_EXTENT: Shape = [];

/** Computes something once for each spec, which the copies of a state share. */
export function perSpec<Spec extends object, T>(compute: (spec: Spec) => T): (spec: Spec) => T {
  const known = new WeakMap<Spec, T>();
  return (spec) => {
    if (!known.has(spec)) known.set(spec, compute(spec));
    return known.get(spec) as T;
  };
}

const describe = perSpec(({ skipInvalid: _, extent: __, ...meaning }: LeafSpec) =>
  fingerprint(meaning),
);

export function isEmpty({ yTrue, yPred, sampleWeight }: Batch): boolean {
  if (yPred.data.length > 0 || yTrue.data.length > 0) return false;
  if (sampleWeight?.data.length) weightsFor(sampleWeight, yPred.shape);
  return true;
}

/**
 * A state that a kernel fills. Its extent is the part of a batch's shape that its size depends
 * on, such as the number of labels; the first batch fixes it.
 */
export abstract class LeafState<Spec extends LeafSpec> extends State {
  #skipped = 0;
  #extent: Shape | undefined;
  /** In a draft, the extent of the state that it is for, so that a misfit is blamed on the batch. */
  #awaitedExtent: Shape | undefined;

  constructor(readonly spec: Spec) {
    super();
    this.#extent = spec.extent;
  }

  protected abstract stageData(batch: Batch): Staged;
  protected abstract stageMergeData(other: this): Commit;
  protected abstract resetData(): void;
  protected abstract saveData(): unknown;
  /** Called with the extent in place. */
  protected abstract loadData(saved: unknown): void;

  get meaning(): string {
    return this.constructor.name + describe(this.spec);
  }

  override get identity(): string | undefined {
    return `${this.meaning} ${this.spec.skipInvalid} ${this.spec.extent}`;
  }

  get skipped(): number {
    return this.#skipped;
  }

  get extent(): Shape | undefined {
    return this.#extent;
  }

  protected checkExtent(extent: Shape, { yPred }: Batch): void {
    const expected = this.#extent ?? this.#awaitedExtent;
    if (!expected || sameShape(extent, expected)) return;
    throw refusal(
      'ERR_SHAPE',
      yPred.name,
      `of a shape that ends in ${showShape(expected)}, like the metric's state`,
      yPred.showShape(),
    );
  }

  protected record(skipped: number, extent: Shape | undefined): void {
    this.#skipped += skipped;
    this.#extent ??= extent;
  }

  stage(batch: Batch): Commit {
    if (isEmpty(batch)) return NO_CHANGE;
    const { commit, skipped, extent = NO_EXTENT } = this.stageData(batch);
    return () => {
      this.record(skipped, extent);
      commit();
    };
  }

  stageMerge(other: this): Commit {
    const extent = other.#extent;
    if (!extent) return NO_CHANGE;
    if (this.#extent && !sameShape(extent, this.#extent)) {
      throw refusal(
        'ERR_MERGE',
        'the state to merge',
        `of shape ${showShape(this.#extent)}`,
        `shape ${showShape(extent)}`,
      );
    }
    const commit = this.stageMergeData(other);
    return () => {
      this.record(other.#skipped, extent);
      commit();
    };
  }

  empty(): this {
    return new (this.constructor as new (spec: Spec) => this)(this.spec);
  }

  override draft(): this {
    const draft = this.empty();
    draft.#awaitedExtent = this.#extent ?? this.#awaitedExtent;
    return draft;
  }

  reset(): void {
    this.#skipped = 0;
    this.#extent = this.spec.extent;
    this.resetData();
  }

  save(): unknown {
    return this.#extent
      ? { skipped: this.#skipped, extent: this.#extent, data: this.saveData() }
      : null;
  }

  load(saved: unknown): void {
    if (saved === null) return;
    const { skipped, extent, data } = savedRecord(saved, 'state');
    const shape = savedList(extent, 'shape').map((length) => savedCount(length, 'shape'));
    verify(shape.length <= LIMITS.rank && !shape.includes(0), 'shape');
    verify(this.extentRank === undefined || shape.length === this.extentRank, 'shape');
    verify(sameShape(shape, this.#extent ?? shape), 'shape');
    this.record(savedCount(skipped, 'count of skipped values'), shape);
    this.loadData(data);
  }

  /** The length of the extent, or undefined if it may be any. */
  protected get extentRank(): number | undefined {
    return 0;
  }
}
