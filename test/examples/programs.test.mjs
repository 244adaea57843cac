import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetWriteFile } from 'hyparquet-writer';
import { runtimeInfo } from 'streamscore';
import { describe, expect, test } from 'vitest';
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

describe('parquet.mjs', () => {
  // Three of the four pairs are in order, and the average precision is (1 + 2/3) / 2.
  const label = { name: 'label', type: 'INT32', data: [0, 1, 0, 1] };
  const score = { name: 'score', type: 'DOUBLE', data: [0.1, 0.35, 0.4, 0.8] };
  const RESULT = { rows: 4, skipped: 0, auc: 0.75, averagePrecision: expect.closeTo(5 / 6, 12) };
  const WITH_NULLS = [
    { ...label, data: [...label.data, null, 1] },
    { ...score, data: [...score.data, 0.5, null] },
  ];

  function run(columnData, ...flags) {
    const filename = join(scratchFolder(), 'scores.parquet');
    parquetWriteFile({ filename, columnData, rowGroupSize: 3 });
    return example('parquet.mjs', [filename, ...flags]).ended;
  }

  test.each([
    [
      'required columns',
      [label, { ...score, type: 'FLOAT' }].map((each) => ({ ...each, nullable: false })),
      [],
      {},
    ],
    ['int64 labels', [{ ...label, type: 'INT64', data: label.data.map(BigInt) }, score], [], {}],
    [
      'boolean labels, weights and other names',
      [
        { name: 'clicked', type: 'BOOLEAN', data: label.data.map(Boolean) },
        { ...score, name: 'p' },
        { name: 'w', type: 'DOUBLE', data: [1, 1, 0, 1] },
      ],
      ['--label', 'clicked', '--score', 'p', '--weight', 'w'],
      { auc: 1, averagePrecision: 1 },
    ],
    ['nulls, if told to skip them', WITH_NULLS, ['--skip-invalid'], { rows: 6, skipped: 2 }],
  ])('reads %s', async (_, columns, flags, differences) => {
    const { stdout, stderr } = await run(columns, ...flags);
    const expected = { ...RESULT, ...differences };
    expect(stderr).toContain(`100% | ETA: 0s | ${expected.rows}/${expected.rows}`);
    expect(JSON.parse(stdout)).toEqual(expected);
  });

  test.each([
    ['nulls', WITH_NULLS, /Batch 1: .*NaN.*--skip-invalid/s],
    [
      'a missing column',
      [label, { ...score, name: 'p' }],
      /No column score\. Choose from label, p/,
    ],
    ['text', [{ ...label, type: 'STRING', data: [...'nyny'] }, score], /column label .* string/],
  ])('explains %s', async (_, columns, message) => {
    const { status, stdout, stderr } = await run(columns);
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(message);
  });
});

test('bullmq.mjs evaluates files on a worker', async (context) => {
  const { connection } = await startRedis(context);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'a'), '{"yTrue":[0],"yPred":[0.1]}\n{"yTrue":[1],"yPred":[0.35]}\n');
  writeFileSync(join(cwd, 'b'), '{"yTrue":[0,1],"yPred":[0.4,0.8]}\n');
  const worker = example('bullmq.mjs', ['work', connection.path]);
  const run = example('bullmq.mjs', ['run', connection.path, 'a', 'b'], { cwd });
  expect(await run.ended).toEqual({ status: 0, stdout: 'AUC 0.75\n', stderr: '' });
  expect((await worker.stop('SIGTERM')).status).toBe(0);
});
