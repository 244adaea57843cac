import { expect, test } from 'vitest';
import { runModule } from '../support/process.mjs';

// Each worker updates for ever, checks every result, and reports once it is under way.
const WORKER = `
  const { parentPort } = require('node:worker_threads');
  const { AUC, MeanSquaredError, Sliced, TruePositives } = require('streamscore');
  const rows = 2 ** 19;
  const labels = new Float32Array(rows).map((_, i) => i % 2);
  const scores = labels.map((label, i) => label / 2 + (i % 64 >> 1) / 128 + 0.125);
  const keys = new Uint8Array(rows).map((_, i) => i % 2);
  const expected = scores.reduce((sum, score, i) => sum + (score - labels[i]) ** 2, 0) / rows;
  for (let round = 0; ; round++) {
    const isRight =
      new AUC().updateState(labels, scores).result() === 1 &&
      new AUC({ mode: 'exact' }).updateState(labels, scores).result() === 1 &&
      new MeanSquaredError().updateState(labels, scores).result() === expected &&
      new Sliced(new TruePositives()).updateState(keys, labels, scores).result().get(1) === rows / 2;
    if (!isRight) throw new Error('wrong result');
    if (round === 0) parentPort.postMessage('running');
  }`;

const program = (mainLoads) => `
  import { once } from 'node:events';
  import { existsSync, readdirSync, readFileSync } from 'node:fs';
  import { Worker } from 'node:worker_threads';
  ${mainLoads ? "import 'streamscore';" : ''}
  const nameOf = (task) => { try { return readFileSync('/proc/self/task/' + task + '/comm', 'utf8'); } catch {} };
  const poolThreads = () => existsSync('/proc/self/task') ? readdirSync('/proc/self/task').filter((task) => nameOf(task) === 'streamscore\\n').length : null;
  const counts = [];
  for (let round = 0; round < 3; round++) {
    const workers = Array.from({ length: 8 }, () => new Worker(${JSON.stringify(WORKER)}, { eval: true, execArgv: [] }));
    await Promise.all(workers.map((worker) => once(worker, 'message')));
    counts.push(poolThreads());
    await Promise.all(workers.map((worker) => worker.terminate()));
    counts.push(poolThreads());
  }
  console.log(JSON.stringify(counts));`;

test.each([
  ['the main thread keeps the one pool', true, [3, 3]],
  ['the pool ends with the last worker', false, [3, 0]],
])('eight workers are terminated mid-update, and %s', (_, mainLoads, counts) => {
  const { status, stdout, stderr } = runModule(program(mainLoads), {
    env: { STREAMSCORE_THREADS: '4' },
  });
  expect(status, stderr).toBe(0);
  if (process.platform === 'linux')
    expect(JSON.parse(stdout)).toEqual([...counts, ...counts, ...counts]);
});

test('the process can exit while workers are updating', () => {
  const source = `
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    const workers = Array.from({ length: 4 }, () => new Worker(${JSON.stringify(WORKER)}, { eval: true, execArgv: [] }));
    await Promise.all(workers.map((worker) => once(worker, 'message')));
    process.exit(7);`;
  expect(runModule(source, { env: { STREAMSCORE_THREADS: '4' } }).status).toBe(7);
});
