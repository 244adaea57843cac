import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runtimeInfo } from 'streamscore';
import { expect, test } from 'vitest';
import { scratchFolder, startNode } from '../adapters/children.mjs';
import { startRedis } from '../adapters/redis.mjs';
import { ROOT } from '../support/process.mjs';

const EXAMPLES = join(ROOT, 'examples');

const example = (name, args = [], options = {}) =>
  startNode([join(EXAMPLES, name), ...args], options);

test('no example reaches out of its folder', () => {
  const files = readdirSync(EXAMPLES, { recursive: true }).filter((file) => file.endsWith('.mjs'));
  expect(files).toContain('sentiment.mjs');
  expect(
    files.filter((file) => readFileSync(join(EXAMPLES, file), 'utf8').includes("'../")),
  ).toEqual([]);
});

// The interval is from DeLong's formula over all pairs, and the threshold from trying each score.
test("sentiment.mjs prints scikit-learn's figures and writes the report", async () => {
  const cwd = scratchFolder();
  const { status, stdout, stderr } = await example('sentiment.mjs', [], { cwd }).ended;
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { isa, threads } = runtimeInfo();
  expect(stdout.split('\n').map((line) => line.replace(/ +/g, ' '))).toEqual(
    expect.arrayContaining([
      'The sentiment classifier on 3000 labelled sentences (Kotzias et al., 2015)',
      `Instruction set: ${isa}, threads: ${threads}`,
      'amazon 0.8880 0.8764 0.8178 0.7900',
      'imdb 0.8703 0.8535 0.8090 0.7200',
      'yelp 0.8776 0.8658 0.8049 0.7920',
      'all 0.8766 0.8638 0.8106 0.7673',
      'AUC 0.8766, 95% interval 0.8649 to 0.8883',
      'Threshold to deploy for a precision of at least 0.9: score > 0.2',
      'It gives precision 0.9031 and recall 0.5713',
    ]),
  );
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('0.8766');
});

test('worker-threads.mjs merges to the AUC of the whole shared buffer', async () => {
  const { stdout } = await example('worker-threads.mjs').ended;
  const [merged, whole] = stdout.match(/0\.\d+/g).map(Number);
  expect(merged).toBe(whole);
  // Calibrated uniform scores have an AUC of 5/6. The margin is over 15 standard errors.
  expect(merged).toBeCloseTo(5 / 6, 2);
});

test('bullmq.mjs evaluates files on a worker', async (context) => {
  const { connection } = await startRedis(context);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'a'), 'label,score\n0,0.1\n1,0.35\n');
  writeFileSync(join(cwd, 'b'), '{"label":0,"score":0.4}\n{"label":1,"score":0.8}\n');
  const worker = example('bullmq.mjs', ['work', connection.path]);
  const run = example('bullmq.mjs', ['run', connection.path, 'a', 'b'], { cwd });
  expect(await run.ended).toEqual({ status: 0, stdout: 'AUC 0.75\n', stderr: '' });
  expect((await worker.stop('SIGTERM')).status).toBe(0);
});
