// What stands in for TensorFlow's default graph: named collections, and a way to reset all metrics.
import { text } from '../base/options';

const collections = new Map<string, (() => unknown)[]>();

export function addToCollections(names: readonly string[], op: () => unknown): void {
  for (const name of new Set(names)) {
    if (!collections.has(name)) collections.set(name, []);
    collections.get(name)?.push(op);
  }
}

/** The value or update functions that were added to a collection, in order. */
export function get_collection(name: string): (() => unknown)[] {
  return [...(collections.get(text(name, 'name')) ?? [])];
}

/** Empties every collection. Metrics that you still hold keep working. */
export function reset_default_graph(): void {
  collections.clear();
}

// An initializer holds no metric, or it would keep them all alive. It notes that it ran, and each
// metric looks for such a note before it is next used.
let clock = 0;
let resets: { madeBefore: number; ranAt: number }[] = [];

/** Gives a function that resets every metric that these functions have made up to now. */
export function local_variables_initializer(): () => void {
  const madeBefore = ++clock;
  return () => {
    resets = [
      ...resets.filter((reset) => reset.madeBefore > madeBefore),
      { madeBefore, ranAt: ++clock },
    ];
  };
}

/** For a new metric: a function that tells whether it has been reset since the last call. */
export function watchResets(): () => boolean {
  const madeAt = ++clock;
  let checkedAt = madeAt;
  return () => {
    const isDue = resets.some((reset) => reset.madeBefore > madeAt && reset.ranAt > checkedAt);
    checkedAt = clock;
    return isDue;
  };
}
