// node examples/worker-threads.mjs
// Each thread fills and evaluates its part of one shared buffer. Only the states are copied.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { AUC, deserialize } from 'streamscore';

const ROWS = 2_000_000;
const THREADS = 4;

const createMetric = () => new AUC({ mode: 'sketch' });

if (isMainThread) {
  const labels = new Uint8Array(new SharedArrayBuffer(ROWS));
  const scores = new Float32Array(new SharedArrayBuffer(4 * ROWS));

  const parts = Array.from({ length: THREADS }, async (_, i) => {
    const [start, end] = [i, i + 1].map((edge) => Math.floor((edge * ROWS) / THREADS));
    const part = { labels: labels.subarray(start, end), scores: scores.subarray(start, end) };
    const [bytes] = await once(
      new Worker(new URL(import.meta.url), { workerData: part }),
      'message',
    );
    return /** @type {AUC} */ (deserialize(bytes));
  });

  const merged = createMetric().mergeState(await Promise.all(parts));
  console.log(`AUC from ${THREADS} threads: ${merged.result()}`);
  console.log(`AUC in one piece:   ${createMetric().updateState(labels, scores).result()}`);
} else {
  const { labels, scores } = workerData;
  // Synthetic rows, in place of a model's: each label is 1 as often as its score says.
  for (let row = 0; row < scores.length; row++) {
    scores[row] = Math.random();
    labels[row] = Math.random() < scores[row] ? 1 : 0;
  }
  parentPort?.postMessage(createMetric().updateState(labels, scores).serialize());
}
