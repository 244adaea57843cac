// Joins the catalog to the models of the wrappers. A pool is one large batch of inputs, and a row of
// a model names its place there by `index`, and has a `weight`.
import { pickRows } from './tensors.mjs';

/** The inputs of some rows, and then their weights. */
export function batchOf(pool, rows) {
  const indices = rows.map(({ index }) => index);
  return [
    ...pool.map((input) => pickRows(input, indices)),
    Float64Array.from(rows, ({ weight }) => weight),
  ];
}

/** The kind of a catalog row. Naive models need a row to tell the shape of their result. */
export const naiveKind = ({ make, naive }, pool) => ({
  depth: 0,
  make,
  model: (rows) => (rows.length > 0 ? naive(...batchOf(pool, rows)) : make().result()),
});
