// Fills a window of slices of a server's set, and prints what that costs as JSON. The input comes
// in small batches through one set of arrays, so the memory is the window's.
// Arguments: the numbers of rows, keys and steps.
import { agreeInAll } from '../answers.mjs';
import { seeded } from '../data.mjs';
import { peakBytes } from '../heap.mjs';
import { Sliced, Windowed } from '../library.mjs';
import { timer } from '../race.mjs';
import { serverSet } from '../workloads.mjs';

const [rows, keyCount, steps] = process.argv.slice(2).map(Number);
const STEP_MS = 60_000;
const batchRows = Math.min(10_000, Math.ceil(rows / steps));
const keys = new Int32Array(batchRows);
const [labels, scores] = [new Float32Array(batchRows), new Float32Array(batchRows)];

/** @param {() => number} random */
function refill(random) {
  for (let i = 0; i < batchRows; i++) {
    keys[i] = random() * keyCount;
    scores[i] = random();
    labels[i] = +(random() < scores[i]);
  }
}

let time = 0;
const before = process.memoryUsage.rss();
const metric = new Windowed(new Sliced(serverSet()), {
  windowMs: steps * STEP_MS,
  stepMs: STEP_MS,
  now: () => time,
});
const random = seeded(1);
const update = timer(() => metric.updateState(keys, labels, scores));
const read = timer(() => metric.result());

const batches = Math.ceil(rows / batchRows);
let fill = 0;
for (let batch = 0; batch < batches; batch++) {
  time = Math.floor((batch * steps) / batches) * STEP_MS;
  refill(random);
  fill += update();
}
const first = read();
refill(random);
update();
const next = read();
const total = peakBytes();
let size = 0;
const serialize = timer(() => {
  size = metric.serialize().length;
})();

const plain = serverSet();
const again = seeded(1);
for (let batch = 0; batch <= batches; batch++) {
  refill(again);
  plain.updateState(
    labels,
    scores,
    keys.map((key) => +(key === 0)),
  );
}
agreeInAll("A window's slice and a plain set", metric.result().get(0), plain.result());

console.log(JSON.stringify({ fill, first, next, serialize, size, total, growth: total - before }));
