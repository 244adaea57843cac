// How far apart two distributions are. Both must have values.
import { type Distribution, quantilesOf, sharesBetween, totalWeightOf, Walk } from './distribution';

const DECILES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

/** An empty bin would make the index infinite. */
const LEAST_SHARE = 1e-4;

/** The widest gap between the two cumulative distributions, and the area between them. */
export function gapsBetween(a: Distribution, b: Distribution): { ks: number; wasserstein: number } {
  const [first, second] = [new Walk(a), new Walk(b)];
  const [firstTotal, secondTotal] = [totalWeightOf(a), totalWeightOf(b)];
  let ks = 0;
  let halfArea = 0;
  for (let value = Math.min(first.next, second.next); ; ) {
    const gap = Math.abs(first.through(value) / firstTotal - second.through(value) / secondTotal);
    const next = Math.min(first.next, second.next);
    if (next === Infinity) return { ks, wasserstein: 2 * halfArea };
    ks = Math.max(ks, gap);
    halfArea += gap * (next / 2 - value / 2);
    value = next;
  }
}

/** The population stability index, over the reference's deciles. A bin includes its upper edge. */
export function stabilityIndex(reference: Distribution, current: Distribution): number {
  const edges = quantilesOf(reference, DECILES);
  const [expected, actual] = [reference, current].map((each) =>
    sharesBetween(each, edges).map((share) => Math.max(share, LEAST_SHARE)),
  );
  return actual.reduce(
    (sum, share, i) => sum + (share - expected[i]) * Math.log(share / expected[i]),
    0,
  );
}
