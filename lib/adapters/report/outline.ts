import { Breakdown } from '../../compose/breakdown';
import { MetricSet } from '../../compose/metric-set';
import { Sliced } from '../../compose/sliced';
import { Windowed } from '../../compose/windowed';
import { Folded } from '../../decide/folded';
import { FOLDED, Resampling } from '../../decide/resampling';
import type { State } from '../../engine/state';
import { type AnyMetric, stateOf } from '../../metrics/metric';
import { clip, showNumber } from './format';

export interface Part<M extends AnyMetric = AnyMetric> {
  /** The names of the members that lead to it; empty for the metric at the top. */
  readonly path: readonly string[];
  readonly name: string;
  readonly metric: M;
  /** The windows around it, outermost first. */
  readonly windows: readonly Windowed[];
  /** Gives the intervals, if there are any. `metric` is then the plain one, or the candidate's. */
  readonly folded?: Folded;
  readonly baseline?: AnyMetric | undefined;
}

const UNITS = { d: 86_400_000, h: 3_600_000, min: 60_000, s: 1000, ms: 1 };

export function showSpan(window: Windowed): string {
  const span = window.getConfig().windowMs as number;
  const [unit, size] = Object.entries(UNITS).find(([, ms]) => span % ms === 0) ?? ['ms', 1];
  return `Last ${span / size} ${unit}`;
}

export function showWindow(window: Windowed): string {
  const late = window.dropped > 0 ? `; late rows dropped: ${showNumber(window.dropped)}` : '';
  return showSpan(window) + late;
}

/** Opens sets and windows, down to plain metrics and to `Sliced` ones, which stay closed. */
export function partsOf(
  metric: AnyMetric,
  path: readonly string[] = [],
  windows: readonly Windowed[] = [],
): Part[] {
  if (metric instanceof Breakdown)
    return metric
      .keys()
      .flatMap((key) =>
        partsOf(
          metric.get(key),
          metric.get(key) instanceof Sliced ? [...path, key] : path,
          windows,
        ),
      );
  if (metric instanceof MetricSet)
    return metric.keys().flatMap((key) => partsOf(metric.get(key), [...path, key], windows));
  if (metric instanceof Windowed) return partsOf(metric.current(), path, [...windows, metric]);
  if (metric instanceof Resampling) return partsOf(metric[FOLDED], path, windows);
  const [plain, baseline] = metric instanceof Folded ? metric.plain().reverse() : [metric];
  const part = { path, name: clip(path.join(' / ') || plain.name), metric: plain, windows };
  return [metric instanceof Folded ? { ...part, folded: metric, baseline } : part];
}

/** A part for each model of a comparison, named for its model. */
export function byModel(part: Part): Part[] {
  if (!part.baseline) return [part];
  return [
    { ...part, name: `${part.name} (candidate)` },
    { ...part, name: `${part.name} (baseline)`, metric: part.baseline },
  ];
}

export function partsLike<M extends AnyMetric>(
  parts: readonly Part[],
  Class: abstract new (...args: never[]) => M,
): Part<M>[] {
  return parts.filter((part): part is Part<M> => part.metric instanceof Class);
}

/** Gathers the members that share a state. */
export function byState<P extends Part>(parts: readonly P[]): P[][] {
  const sharing = new Map<State, P[]>();
  for (const part of parts) {
    const state = stateOf(part.metric);
    if (!sharing.has(state)) sharing.set(state, []);
    sharing.get(state)?.push(part);
  }
  return [...sharing.values()];
}

export const isSliced = (part: Part): part is Part<Sliced> => part.metric instanceof Sliced;
