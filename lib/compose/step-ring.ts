import { badOption, finite } from '../base/options';
import { type Arity, type Batch, rowsOf } from '../input/batch';
import type { Column } from '../input/tensor';
import { savedCount, savedList, savedRecord, verify } from '../serial/saved';
import { isEmpty } from '../states/leaf';
import { type Commit, commitAll, State } from '../states/state';
import { type Composite, commonShapes, type Part } from './shapes';

export interface RingSpec {
  readonly template: State;
  readonly className: string;
  readonly stepMs: number;
  readonly length: number;
  readonly now: () => number;
}

/**
 * A state for each recent step of time. Step n begins at `n * stepMs` on every host, so rings
 * merge step by step.
 */
export class StepRing extends State implements Composite {
  readonly #steps = new Map<number, State>();
  #oldest = -Infinity;
  /** Shapes that are known to fit every step. */
  #shapes = '';
  dropped = 0;

  /** A draft has as its `base` the ring that it will join. */
  constructor(
    private readonly spec: RingSpec,
    private readonly base?: StepRing,
  ) {
    super();
  }

  get meaning(): string {
    const { stepMs, length, className, template } = this.spec;
    return `Windowed(${length} ${stepMs} ${className} ${template.meaning})`;
  }

  get skipped(): number {
    return this.#visible().reduce((sum, step) => sum + step.skipped, 0);
  }

  override get arity(): Arity {
    return this.spec.template.arity;
  }

  override get pieceSize(): number {
    return this.spec.template.pieceSize;
  }

  override splits(batch: Batch<Column>): boolean {
    return this.spec.template.splits(batch);
  }

  *parts(): Generator<Part> {
    for (const step of this.#steps.values()) yield ['', step];
  }

  /** Forgets the steps that have left the window, and gives the clock's step. */
  #advance(): number {
    const current = Math.floor(finite(this.spec.now(), 'now()') / this.spec.stepMs);
    const oldest = current - this.spec.length + 1;
    if (oldest !== this.#oldest) {
      this.#oldest = oldest;
      for (const index of this.#steps.keys()) {
        if (index < oldest) this.#steps.delete(index);
      }
    }
    return current;
  }

  /** Oldest first. A step from a clock that runs ahead waits until this one reaches it. */
  #visible(): State[] {
    const current = this.#advance();
    return [...this.#steps]
      .filter(([index]) => index <= current)
      .sort(([a], [b]) => a - b)
      .map(([, step]) => step);
  }

  merged(): State {
    const window = this.spec.template.empty();
    for (const step of this.#visible()) window.stageMerge(step)();
    return window;
  }

  /** A step that could not merge with the others would make the whole window unreadable. */
  #checkShapes(changes: State[], code: 'ERR_SHAPE' | 'ERR_MERGE'): void {
    if (commonShapes(changes, code) !== this.#shapes)
      this.#shapes = commonShapes([...this.#steps.values(), ...changes], code);
  }

  #draftOf(index: number): State {
    const step = this.#steps.get(index) ?? (this.base ? this.base.#steps.get(index) : undefined);
    return step?.draft() ?? this.spec.template.empty();
  }

  #stageMergeAt(index: number, change: State): Commit {
    const step = this.#steps.get(index) ?? this.#draftOf(index);
    return commitAll([step.stageMerge(change), () => this.#steps.set(index, step)]);
  }

  #stageAt(index: number, batch: Batch): Commit {
    const step = this.#steps.get(index);
    // A step checks a batch against its own shape, but a new slice in it has none yet.
    if (step && (this.arity.keys === 0 || this.#shapes === '')) return step.stage(batch);
    const change = this.#draftOf(index);
    change.update(batch);
    this.#checkShapes([change], 'ERR_SHAPE');
    return this.#stageMergeAt(index, change);
  }

  stage(batch: Batch): Commit {
    const { stepMs, length, template } = this.spec;
    const current = this.#advance();
    const index = batch.timeMs === undefined ? current : Math.floor(batch.timeMs / stepMs);
    if (index > current + length)
      throw badOption('timeMs', 'at most one window ahead of the clock', batch.timeMs);
    if (index >= this.#oldest && !isEmpty(batch)) return this.#stageAt(index, batch);
    // What is not kept is still checked.
    template.stage(batch);
    return () => {
      this.dropped += isEmpty(batch) ? 0 : rowsOf(batch);
    };
  }

  stageMerge(other: this): Commit {
    this.#advance();
    const live = [...other.#steps].filter(([index]) => index >= this.#oldest);
    this.#checkShapes(
      live.map(([, step]) => step),
      'ERR_MERGE',
    );
    return commitAll([
      ...live.map(([index, step]) => this.#stageMergeAt(index, step)),
      () => {
        this.dropped += other.dropped;
      },
    ]);
  }

  empty(): this {
    return new StepRing(this.spec) as this;
  }

  override draft(): this {
    return new StepRing(this.spec, this) as this;
  }

  reset(): void {
    this.#steps.clear();
    this.dropped = 0;
  }

  save(): unknown {
    return {
      dropped: this.dropped,
      steps: Array.from(this.#steps, ([index, step]) => ({ index, state: step.save() })),
    };
  }

  load(saved: unknown): void {
    const { dropped, steps } = savedRecord(saved, 'window');
    this.dropped = savedCount(dropped, 'count of dropped rows');
    const all = this.spec.template.empty();
    for (const entry of savedList(steps, 'steps')) {
      const { index, state } = savedRecord(entry, 'step');
      verify(
        typeof index === 'number' && Number.isInteger(index) && !this.#steps.has(index),
        'step',
      );
      const step = this.spec.template.empty();
      step.load(state);
      all.stageMerge(step)();
      this.#steps.set(index, step);
    }
    this.#shapes = commonShapes(this.#steps.values(), 'ERR_FORMAT');
  }
}
