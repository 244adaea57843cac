import type { Context } from '../engine/context';
import { type GroupIds, Groups } from '../engine/groups';
import type { State } from '../engine/state';
import { Update } from '../engine/update';
import type { Batch } from '../input/batch';

/** Some of a window's groups, with a quick way to find a group among them. */
export class Selection {
  #positions: Map<number, number> | undefined;

  constructor(readonly groups: GroupIds) {}

  positionOf(group: number): number | undefined {
    this.#positions ??= new Map(Array.from(this.groups, (each, i) => [each, i]));
    return this.#positions.get(group);
  }
}

/**
 * The rows of a stretch of time. It numbers the window's groups afresh, so that it pays only for
 * those that it has rows of.
 */
export class Step {
  /** `ids` gives, for a group of the window, its group in `state`. */
  constructor(
    readonly state: State,
    readonly ids = new Map<number, number>(),
  ) {}

  #idsFor(groups: GroupIds, update: Update): number[] {
    const added = new Map<number, number>();
    const ids: number[] = [];
    for (let i = 0; i < groups.length; i++) {
      let id = this.ids.get(groups[i]) ?? added.get(groups[i]);
      if (id === undefined) {
        id = this.ids.size + added.size;
        added.set(groups[i], id);
      }
      ids.push(id);
    }
    update.onCommit(() => {
      for (const [group, id] of added) this.ids.set(group, id);
    });
    return ids;
  }

  /** Of the selected groups, those that this step has: their positions there and their ids here. */
  find(selection: Selection): { positions: number[]; ids: number[] } {
    const { groups } = selection;
    // The shorter list is the one to go through.
    const candidates =
      this.ids.size < groups.length
        ? Array.from(this.ids.keys(), (group) => selection.positionOf(group) ?? -1)
        : Array.from(groups, (_, position) => position);
    const positions = candidates.filter((at) => this.ids.has(groups[at])).sort((a, b) => a - b);
    return { positions, ids: positions.map((at) => this.ids.get(groups[at]) as number) };
  }

  stage(batch: Batch, { partition, ids }: Groups, update: Update): void {
    this.state.stage(batch, new Groups(partition, this.#idsFor(ids, update)), update);
  }

  /** `from` are groups of the other step's state, and `into` groups of the window. */
  stageMerge(other: Step, from: GroupIds, into: GroupIds, update: Update): void {
    this.state.stageMerge(other.state, from, this.#idsFor(into, update), update);
  }

  skeleton(): Step {
    return new Step(this.state.skeleton(), new Map(this.ids));
  }

  /** One step that stands in for several, which are in order. It is not to be changed. */
  static summaryOf(steps: readonly Step[], context: Context): Step | undefined {
    if (steps.length <= 1) return steps[0];
    const summary = new Step(steps[0].state.empty());
    for (const step of steps) {
      const update = new Update(context, 'summary');
      summary.stageMerge(step, [...step.ids.values()], [...step.ids.keys()], update);
      update.commit();
    }
    return summary;
  }
}
