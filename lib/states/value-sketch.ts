import { SparseCells } from '../cells/sparse-cells';
import type { Bounds } from '../curves/uncertainty';
import type { Distribution } from '../distributions/distribution';
import { type ValueSpec, ValueTable, valueReducers } from './value-table';

/** As in native/kernels/kernels.h. native/kernels/values.h describes the buckets. */
const LARGEST_STEP = 0x7f7f;
const BUCKETS = 2 * LARGEST_STEP + 1;

/** No value is further than this share of itself from the middle of its bucket. */
export const SKETCH_RESOLUTION = 2 ** -8;

/** A bucket takes 9 bytes at most, and this keeps 588 KB of them under 1 MB between merges. */
const SLACK = 4 / 3;

const float = new Float32Array(1);
const bits = new Uint32Array(float.buffer);

/** The number that lies so many buckets from 0. Half steps give the edges. */
function valueAt(steps: number): number {
  if (Math.abs(steps) > LARGEST_STEP) return steps * Infinity;
  bits[0] = Math.abs(steps) * 2 ** 16;
  return steps < 0 ? -float[0] : float[0];
}

function boundsOf(value: number): Bounds {
  float[0] = Math.abs(value);
  const steps = Math.sign(value) * Math.min(LARGEST_STEP, Math.round(bits[0] / 2 ** 16));
  return { lower: valueAt(steps - 0.5), upper: valueAt(steps + 0.5) };
}

const reducerOf = valueReducers('valueSketch');

/** The weight in each of a fixed set of buckets, whose width is relative to their values. */
export class ValueSketch extends ValueTable<SparseCells, Distribution> {
  constructor(spec: ValueSpec) {
    super(spec, new SparseCells(BUCKETS, SLACK), reducerOf);
  }

  override get pieceSize(): number {
    return 2 ** 20;
  }

  at(group: number): Distribution {
    const pairs = this.cells.pairsOf(this.slotOf(group));
    const values = new Float64Array(pairs.length / 2);
    const weights = new Float64Array(values.length);
    for (let i = 0; i < values.length; i++) {
      values[i] = valueAt(pairs[2 * i] - LARGEST_STEP);
      weights[i] = pairs[2 * i + 1];
    }
    return { values, weights, boundsOf };
  }
}
