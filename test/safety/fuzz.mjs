// Seeded fuzzing, as a program of its own so that its memory and time can be capped.
// Usage: node fuzz.mjs (states | inputs | files) RUNS
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import * as streamscore from 'streamscore';
import * as contrib from 'streamscore/contrib';
import { peakBytes } from '../../bench/heap.mjs';
import { REVIVERS } from '../format/ingredients.mjs';
import { FOLDER, SAMPLES } from '../format/samples.mjs';
import { files } from './fuzz-files.mjs';

const { deserialize, ValueError } = streamscore;
const counts = { accepted: 0, refused: 0 };

function attempt(call) {
  try {
    const result = call();
    counts.accepted++;
    return { result };
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    counts.refused++;
  }
}

// The user's own code answers for what it does with strange data.
const isBuiltIn = (name) => !/custom|function/.test(name);
const samples = Object.entries(SAMPLES)
  .filter(([name]) => isBuiltIn(name))
  .map(([, [make]]) => make);

const NUMBERS = [
  0,
  1,
  2,
  -1,
  0.5,
  255,
  2 ** 15,
  2 ** 17,
  2 ** 20,
  2 ** 31,
  2 ** 32,
  2 ** 53,
  1e300,
];
const CLASS_NAMES = Object.keys(streamscore);

const seal = (body) => Buffer.concat([body, createHash('sha256').update(body).digest()]);

function changeBytes(bytes, changes, isRepaired) {
  const body = Buffer.from(bytes.subarray(0, -32));
  for (const [at, value] of changes) body[at % body.length] = value;
  return isRepaired ? seal(body) : Buffer.concat([body, bytes.subarray(-32)]);
}

function changeJson(bytes, changes) {
  const buffer = Buffer.from(bytes);
  const end = 12 + buffer.readUInt32LE(8);
  const root = JSON.parse(buffer.subarray(12, end));
  const slotsOf = (node) =>
    typeof node === 'object' && node
      ? Object.keys(node).flatMap((key) => [[node, key], ...slotsOf(node[key])])
      : [];
  for (const [at, value, from] of changes) {
    const slots = slotsOf(root);
    const [parent, key] = slots[at % slots.length];
    const [source, sourceKey] = slots[from % slots.length];
    parent[key] = structuredClone(value === undefined ? source[sourceKey] : value);
  }
  const json = Buffer.from(JSON.stringify(root));
  const header = Buffer.from(buffer.subarray(0, 12));
  header.writeUInt32LE(json.length, 8);
  return seal(Buffer.concat([header, json, buffer.subarray(end, -32)]));
}

function states() {
  const format1 = readdirSync(`${FOLDER}1`).filter(isBuiltIn);
  const original = fc.constantFrom(
    ...samples.map((make) => make().serialize()),
    ...format1.map((name) => readFileSync(`${FOLDER}1/${name}`)),
  );
  const few = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
  const json = fc.oneof(
    fc.constantFrom(...NUMBERS),
    fc.constantFrom(...CLASS_NAMES),
    fc.constantFrom(undefined, null, true, [], {}, 'exact', 'sketch', 'grid', '__proto__'),
    fc.jsonValue({ maxDepth: 2 }),
  );
  const damaged = fc.oneof(
    fc
      .tuple(original, few(fc.tuple(fc.nat(), fc.nat(255))), fc.boolean())
      .map((args) => changeBytes(...args)),
    {
      weight: 3,
      arbitrary: fc
        .tuple(original, few(fc.tuple(fc.nat(), json, fc.nat())))
        .map((args) => changeJson(...args)),
    },
  );
  return fc.property(damaged, (bytes) => {
    const metric = attempt(() => deserialize(bytes, REVIVERS))?.result;
    if (!metric) return;
    // What opens must be usable, and must open again.
    attempt(() => metric.result());
    attempt(() => metric.mergeState([metric.clone()]));
    deserialize(metric.serialize(), REVIVERS);
  });
}

function inputs() {
  const number = fc.oneof(
    fc.constantFrom(0, 1, 0.25),
    fc.constantFrom(...NUMBERS, NaN, Infinity, -Infinity),
  );
  const list = (item) => fc.array(item, { minLength: 1, maxLength: 2 });
  const typed = fc
    .tuple(
      fc.constantFrom(Float32Array, Float64Array, Uint8Array, Int32Array),
      fc.array(number, { maxLength: 4 }),
    )
    .map(([Type, values]) => Type.from(values));
  const anything = fc.anything({
    maxDepth: 2,
    withBigInt: true,
    withTypedArray: true,
    withSparseArray: true,
    withMap: true,
    withNullPrototype: true,
  });
  const shape = fc.oneof(
    fc.array(fc.constantFrom(0, 1, 2, 2 ** 40, -1, 0.5), { maxLength: 9 }),
    anything,
  );
  const offsets = fc.oneof(
    fc.array(fc.nat(4), { maxLength: 3 }).map((ends) => Int32Array.of(0, ...ends.sort())),
    typed,
    anything,
  );
  const id = fc.constantFrom('a', 'b', 1, 2n ** 63n, -1, 0.5, null);
  const ragged = fc.oneof(
    fc.record({ data: typed, offsets }),
    list(fc.oneof(typed, fc.array(number, { maxLength: 3 }), fc.array(id, { maxLength: 3 }))),
    list(
      fc.oneof(
        list(id).map((ids) => new Set(ids)),
        list(fc.tuple(id, number)).map((pairs) => new Map(pairs)),
      ),
    ),
  );
  const named = fc.oneof(
    list(id),
    fc.record(
      {
        data: typed,
        shape,
        dictionary: list(id),
        strides: shape,
        dtype: fc.constantFrom('f2', 'int4'),
      },
      { requiredKeys: ['data', 'shape'] },
    ),
  );
  const cyclic = [];
  cyclic.push(cyclic);
  const input = fc.oneof(
    { weight: 4, arbitrary: list(number) },
    { weight: 4, arbitrary: list(list(number)) },
    { weight: 2, arbitrary: typed },
    { weight: 2, arbitrary: ragged },
    { weight: 2, arbitrary: named },
    number,
    anything,
    fc.record({ data: fc.oneof(typed, anything), shape, dims: shape }, { requiredKeys: [] }),
    fc.record({
      data: fc.array(anything, { maxLength: 2 }),
      length: number,
      type: fc.record({ typeId: fc.constantFrom(-1, 2, 3, 5, 6, 16) }),
    }),
    fc.constantFrom(
      undefined,
      cyclic,
      new Array(2 ** 32 - 1),
      new DataView(new ArrayBuffer(4)),
      BigInt64Array.of(0n, 1n),
      Symbol.iterator,
    ),
  );
  // Two sides that are drawn apart seldom fit each other, and then no kernel is reached.
  const args = fc.oneof(
    fc.array(input, { minLength: 1, maxLength: 4 }),
    fc.tuple(input, fc.integer({ min: 1, max: 4 })).map(([each, count]) => Array(count).fill(each)),
  );
  const presets = [
    ...Object.values(streamscore.presets),
    () => streamscore.presets.ranking({ fromSortedIds: true }),
    () =>
      new streamscore.Resampled(streamscore.presets.ranking({ onInvalid: 'skip' }), { folds: 4 }),
  ];
  const functions = Object.values(contrib).filter((each) => each.length > 0);
  return fc.property(
    fc.oneof(fc.constantFrom(...samples), fc.constantFrom(...presets)),
    fc.constantFrom(...functions),
    args,
    (make, open, values) => {
      const metric = make();
      const before = Buffer.from(metric.serialize());
      if (attempt(() => metric.updateState(...values))) metric.result();
      else if (!before.equals(metric.serialize())) throw new Error('a refused batch left a trace');
      attempt(() => {
        const ops = open(...values.slice(0, open.length - 1));
        if (ops?.reset) ops[1]();
      });
    },
  );
}

process.noDeprecation = true;
await fc.assert({ states, inputs, files }[process.argv[2]](counts), {
  seed: 7,
  numRuns: Number(process.argv[3]),
  includeErrorInReport: true,
});
console.log(JSON.stringify({ ...counts, peakMegabytes: peakBytes() / 2 ** 20 }));
