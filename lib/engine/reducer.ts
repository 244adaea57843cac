import type { Range, Reduction, ReductionHandle, Rules } from '../../binding';
import { fingerprint } from '../base/fingerprint';
import type { Domain } from '../input/domains';
import { addon } from '../runtime/addon';

/** What a kernel accepts, and what it does with the rest. */
export interface Checks extends Rules {
  readonly labels: Domain;
  readonly predictions: Domain;
  /** What else makes valid inputs fail, such as "has no variance". */
  readonly otherFault?: string | undefined;
}

/** A native reduction, with the words for what it refuses. */
export interface Reducer {
  readonly handle: ReductionHandle;
  readonly checks: Checks;
}

// Node frees a native object only between turns of the event loop. Sharing them keeps memory flat
// however many metrics are made in one turn.
const MOST_SHARED_BYTES = 2 ** 25;
const shared = new Map<string, ReductionHandle>();
let sharedBytes = 0;

/** As in native/kernels/kernels.h. */
const MOST_UNGUIDED = 8;

/** Generous: a threshold has a cut and up to 32 entries in the guide to the cuts. */
function bytesOf(reduction: Reduction): number {
  const cuts =
    'thresholds' in reduction && 'cuts' in reduction.thresholds
      ? reduction.thresholds.cuts.length
      : 0;
  const weights = 'columnWeights' in reduction ? (reduction.columnWeights?.length ?? 0) : 0;
  return 2 ** 15 + (cuts > MOST_UNGUIDED ? 2 ** 16 + 136 * cuts : 0) + 8 * weights;
}

/** A kernel's range contains 0. A term that needs more than that refuses the rest itself. */
const fromZero = ({ low, high }: Range): Range => ({ low: Math.min(low, 0), high });

export function createReducer(reduction: Reduction, checks: Checks): Reducer {
  const { skipInvalid, watchLabels } = checks;
  const labels = fromZero(checks.labels);
  const predictions = fromZero(checks.predictions);
  const ranges = `${labels.low} ${labels.high} ${predictions.low} ${predictions.high}`;
  const key = `${fingerprint(reduction)} ${ranges} ${skipInvalid} ${watchLabels}`;
  let handle = shared.get(key);
  if (!handle) {
    sharedBytes += bytesOf(reduction);
    if (sharedBytes > MOST_SHARED_BYTES) {
      shared.clear();
      sharedBytes = bytesOf(reduction);
    }
    handle = addon.createReduction(reduction, { labels, predictions, skipInvalid, watchLabels });
    shared.set(key, handle);
  }
  return { handle, checks };
}
