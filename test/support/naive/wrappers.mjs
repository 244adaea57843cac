// Naive models of the wrappers, which keep a list of rows. A row has `keys`, one for each level of
// slices, the `step` that it belongs to, and whatever the innermost model needs.
//
// A kind is `{ make, depth, model }`: an empty metric, its number of key columns, and its result
// for some rows.
import { MetricSet, Sliced, Windowed } from 'streamscore';

const mapValues = (record, map) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));

/** The rows of each slice. The first `maxSlices` keys get their own. */
export function rowsBySlice(rows, keyOf, maxSlices = Infinity) {
  const slices = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    const place = slices.has(key) || slices.size < maxSlices ? key : Sliced.OVERFLOW;
    if (!slices.has(place)) slices.set(place, []);
    slices.get(place).push(row);
  }
  return slices;
}

/** The key columns that `updateState` takes for some rows. */
export const keysOf = (rows, depth) =>
  Array.from({ length: depth }, (_, level) => rows.map(({ keys }) => keys[level]));

export const setOf = (members) => ({
  depth: Math.max(...Object.values(members).map(({ depth }) => depth)),
  make: () => new MetricSet(mapValues(members, ({ make }) => make())),
  model: (rows, level) => mapValues(members, ({ model }) => model(rows, level)),
});

export const slicesOf = (inner, maxSlices = 2 ** 20) => ({
  depth: inner.depth + 1,
  make: () => new Sliced(inner.make(), { maxSlices }),
  model(rows, level = 0) {
    const slices = rowsBySlice(rows, ({ keys }) => keys[level], maxSlices);
    return new Map(Array.from(slices, ([place, own]) => [place, inner.model(own, level + 1)]));
  },
});

export const windowOf = (inner, { steps, stepMs = 1, now }) => ({
  depth: inner.depth,
  make: () => new Windowed(inner.make(), { windowMs: steps * stepMs, stepMs, now }),
  model(rows, level) {
    const current = Math.floor(now() / stepMs);
    const inside = rows.filter(({ step }) => step > current - steps && step <= current);
    return inner.model(
      inside.sort((a, b) => a.step - b.step),
      level,
    );
  },
});

/** The usual ways to wrap a kind. Each takes it and the options of `windowOf`. */
export const WRAPPINGS = {
  alone: (kind) => kind,
  'in a set': (kind) => setOf({ one: kind, twin: kind }),
  'in slices': (kind) => slicesOf(kind),
  'in slices of slices': (kind) => slicesOf(slicesOf(kind)),
  'in a window': windowOf,
  'in slices of windows': (kind, clock) => slicesOf(windowOf(kind, clock)),
  'in a window of slices of sets': (kind, clock) => windowOf(slicesOf(setOf({ one: kind })), clock),
};
