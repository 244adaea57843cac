import type { Place } from '../engine/state';
import { type AnyMetric, PARTS } from '../metrics/metric';
import type { ResultPart } from '../results/parts';
import { MetricSet } from './metric-set';
import type { SharedStates } from './shared-states';

/**
 * What the command keeps for `--by`: one metric for all rows, and sliced in several ways. Unlike in
 * a plain set, each member takes keys of its own, in the members' order, and adds nothing to the
 * names of its records, which their slices tell apart. So one rule of a gate covers them all.
 */
export class Breakdown extends MetricSet<Record<string, AnyMetric>> {
  protected override initialState(): SharedStates {
    return super.initialState().withOwnKeys(this.keys());
  }

  override [PARTS](results: unknown, place: Place): ResultPart[] | undefined {
    return super[PARTS](results, place)?.map(({ member: _, ...part }) => part);
  }
}
