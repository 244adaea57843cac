import { refusal } from '../base/errors';
import { badOption } from '../base/options';
import { merging } from '../engine/changes';
import { type Context, readingContext, type Timing } from '../engine/context';
import { type GroupIds, type Groups, ROOT } from '../engine/groups';
import { type Place, State } from '../engine/state';
import type { Update } from '../engine/update';
import { type Arity, type Batch, isEmpty } from '../input/batch';
import type { Column } from '../input/tensor';
import { savedCounts, savedList, savedRecord, verify } from '../serial/saved';
import { Selection, Step } from './step';
import { Timeline } from './timeline';

export interface WindowSpec extends Timing {
  /** Always empty. */
  readonly template: State;
  readonly className: string;
  /** In steps. */
  readonly length: number;
}

function addTo(counts: number[], group: number, amount: number): void {
  if (amount > 0) counts[group] = (counts[group] ?? 0) + amount;
}

function addRows(counts: number[], { ids, partition }: Groups): void {
  for (let part = 0; part < ids.length; part++) addTo(counts, ids[part], partition.sizes[part]);
}

/**
 * An inner state for each recent step of time. Step n begins at `n * stepMs` on every host, so
 * windows merge step by step.
 */
export class WindowSteps extends State<Place<WindowSteps>> {
  override readonly poolsParts = true;
  readonly #timeline: Timeline;
  /** By group. */
  readonly #dropped: number[] = [];
  /** In a skeleton: the rows that will have come too late if their step has gone by the end. */
  readonly #pending: number[] = [];

  /** A skeleton has as its `live` the window that it will join. */
  constructor(
    readonly spec: WindowSpec,
    private readonly live?: WindowSteps,
  ) {
    super();
    this.#timeline = new Timeline(spec.length);
  }

  get mergeKey(): string {
    const { stepMs, length, className, template } = this.spec;
    return `Windowed(${length} ${stepMs} ${className} ${template.mergeKey})`;
  }

  override get arity(): Arity {
    return this.spec.template.arity;
  }

  override get pieceSize(): number {
    return this.spec.template.pieceSize;
  }

  override get timings(): readonly Timing[] {
    return [this.spec, ...this.spec.template.timings];
  }

  override splits(batch: Batch<Column>): boolean {
    return this.spec.template.splits(batch);
  }

  droppedIn(group: number): number {
    return this.#dropped[group] ?? 0;
  }

  /** Forgets the steps that have left the window, and gives the oldest that has not. */
  #advance(context: Context): number {
    const oldest = context.clockStep(this.spec) - this.spec.length + 1;
    this.#timeline.deleteBefore(oldest);
    return oldest;
  }

  /** The step to stage a change in. It joins the window if that is committed. */
  #stepAt(index: number, update: Update): Step {
    const step =
      this.#timeline.steps.get(index) ??
      (this.live ? this.live.#timeline.steps.get(index)?.skeleton() : undefined) ??
      new Step(this.spec.template.empty());
    update.onCommit(() => this.#timeline.set(index, step));
    return step;
  }

  stage(batch: Batch, groups: Groups, update: Update): void {
    const { context } = update;
    const oldest = this.#advance(context);
    const index = context.rowStep(this.spec);
    if (context.timeMs !== undefined && index >= oldest + 2 * this.spec.length)
      throw badOption('timeMs', 'at most one window ahead of the clock', context.timeMs);
    update.pools.push([this, groups.ids]);
    if (index >= oldest && !isEmpty(batch)) {
      this.#stepAt(index, update).stage(batch, groups, update);
      if (this.live) update.onCommit(() => addRows(this.#pending, groups));
      return;
    }
    // What is not kept is still checked.
    new Step(this.spec.template.empty()).stage(batch, groups, update);
    if (!isEmpty(batch)) update.onCommit(() => addRows(this.#dropped, groups));
  }

  stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    const oldest = this.#advance(update.context);
    update.pools.push([this, into]);
    const selection = new Selection(from);
    let isLate = false;
    for (const [index, step] of other.#timeline.steps) {
      isLate ||= index < oldest;
      if (index < oldest) continue;
      const { positions, ids } = step.find(selection);
      if (ids.length === 0) continue;
      if (update.isChecked && !other.live) this.#checkNotFarAhead(index - oldest);
      const groups = positions.map((at) => into[at]);
      this.#stepAt(index, update).stageMerge(step, ids, groups, update);
    }
    update.onCommit(() => {
      for (let i = 0; i < from.length; i++) {
        const late = isLate ? (other.#pending[from[i]] ?? 0) : 0;
        addTo(this.#dropped, into[i], other.droppedIn(from[i]) + late);
      }
    });
  }

  /** Another host takes rows a window ahead of its clock, and that clock may be ahead too. */
  #checkNotFarAhead(stepsFromOldest: number): void {
    const { length, stepMs } = this.spec;
    if (stepsFromOldest < 3 * length) return;
    throw refusal(
      'ERR_MERGE',
      'the window to merge',
      'at most two windows ahead of the clock',
      `one with a step ${(stepsFromOldest - length + 1) * stepMs} ms ahead`,
      'Check that both clocks are right, and count milliseconds.',
    );
  }

  /**
   * A new state whose group 0 holds a group's rows in the window. A step from a clock that runs ahead
   * waits until this one reaches it.
   */
  merged(group: number): State {
    const context = readingContext();
    const oldest = this.#advance(context);
    const current = context.clockStep(this.spec);
    const window = this.spec.template.empty();
    // The step under way changes all the time, so it is kept out of the sum of the others.
    const past = this.#timeline.summaryOf(oldest, current, context);
    for (const step of [past, this.#timeline.steps.get(current)]) {
      const id = step?.ids.get(group);
      if (step && id !== undefined)
        merging(window, step.state, 'copy', [id], ROOT, context).commit();
    }
    return window;
  }

  at(group: number): Place<WindowSteps> {
    return { state: this, group };
  }

  skippedIn(group: number): number {
    return this.merged(group).skippedIn(0);
  }

  /** With a little room, as the steps may be added up in any order. */
  magnitude(): number {
    return (1 + 1e-9) * [...this.children()].reduce((sum, state) => sum + state.magnitude(), 0);
  }

  override children(): Iterable<State> {
    return Array.from(this.#timeline.steps.values(), ({ state }) => state);
  }

  override *parts(group: number): Generator<[string, Place]> {
    for (const { state, ids } of this.#timeline.steps.values()) {
      const id = ids.get(group);
      if (id !== undefined) yield ['', { state, group: id }];
    }
  }

  empty(): this {
    return new WindowSteps(this.spec) as this;
  }

  override skeleton(): this {
    return new WindowSteps(this.spec, this) as this;
  }

  /** Each step lists which of the saved groups it has. */
  save(groups: GroupIds): unknown {
    const selection = new Selection(groups);
    const steps = [...this.#timeline.steps].flatMap(([index, step]) => {
      const { positions, ids } = step.find(selection);
      return ids.length === 0 ? [] : [{ index, groups: positions, state: step.state.save(ids) }];
    });
    return { dropped: Float64Array.from(groups, (group) => this.droppedIn(group)), steps };
  }

  load(saved: unknown, count: number): void {
    const { dropped, steps } = savedRecord(saved, 'window');
    for (const [group, rows] of savedCounts(dropped, count, 'count of dropped rows').entries())
      addTo(this.#dropped, group, rows);
    for (const entry of savedList(steps, 'steps')) {
      const { index, groups, state } = savedRecord(entry, 'step');
      verify(Number.isInteger(index) && !this.#timeline.steps.has(index as number), 'step');
      const step = new Step(this.spec.template.empty());
      for (const group of savedList(groups, 'step') as number[]) {
        verify(
          Number.isInteger(group) && group >= 0 && group < count && !step.ids.has(group),
          'step',
        );
        step.ids.set(group, step.ids.size);
      }
      step.state.load(state, step.ids.size);
      this.#timeline.set(index as number, step);
    }
  }
}
