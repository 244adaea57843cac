import type { Thresholds } from '../../binding';
import { floorToFloat32, roundingEdge } from '../base/float32';
import { listOfLength } from '../base/lists';

/** Probabilities are checked and clipped; logits stand for their sigmoid; reals are as they are. */
type ScoreKind = 'probabilities' | 'logits' | 'reals';

export interface ThresholdSpec {
  /** The size of the even grid from 0 to 1, or a rising list. */
  readonly thresholds: number | readonly number[];
  readonly scores: ScoreKind;
}

export const evenGrid = (size: number): number[] => listOfLength(size, (i) => i / (size - 1));

/** The distinct thresholds in rising order, and where each of the given ones went. */
export function sortThresholds(given: readonly number[]): { sorted: number[]; places: number[] } {
  const sorted = [...new Set(Float64Array.from(given).sort())];
  const placeOf = new Map(sorted.map((threshold, i) => [threshold, i]));
  return { sorted, places: given.map((threshold) => placeOf.get(threshold) as number) };
}

/** Near 0.5 the plain form would lose the last bits of a logit that is nearly 0. */
const logit = (p: number): number => (p < 0.25 ? Math.log(p / (1 - p)) : 2 * Math.atanh(2 * p - 1));

/**
 * The float32 that a raw score must exceed. Thresholds move into logit space, rather than logits
 * out of it, so no instruction set's `exp` can put a score on the other side.
 */
export function cutFor(threshold: number, scores: ScoreKind): number {
  const cut = Math.fround(threshold);
  if (scores === 'reals') return cut;
  if (cut < 0) return -Infinity;
  if (cut >= 1) return Infinity;
  if (scores === 'probabilities') return cut;
  return floorToFloat32(logit(roundingEdge(cut)));
}

export function cutsOf({ thresholds, scores }: ThresholdSpec): Float64Array {
  const list = typeof thresholds === 'number' ? evenGrid(thresholds) : thresholds;
  return new Float64Array(list.map((threshold) => cutFor(threshold, scores)));
}

export function nativeThresholds(spec: ThresholdSpec): Thresholds {
  const { thresholds, scores } = spec;
  if (typeof thresholds !== 'number')
    return { cuts: cutsOf(spec), clip: scores === 'probabilities' };
  // No score passes the grid's last threshold, so it has no bucket above it.
  return scores === 'probabilities'
    ? { gridSize: thresholds }
    : { cuts: cutsOf(spec).slice(0, -1), clip: false };
}

export const bucketCount = ({ thresholds }: ThresholdSpec): number =>
  typeof thresholds === 'number' ? thresholds : thresholds.length + 1;
