import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const RUNS = Number(process.env.FUZZ_RUNS ?? 5000);

test.each([
  ['states', RUNS],
  ['inputs', RUNS],
  ['files', Math.ceil(RUNS / 100)],
])('fuzzed %s give only ValueErrors, in capped memory and time', (target, runs) => {
  const program = fileURLToPath(new URL('fuzz.mjs', import.meta.url));
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=768', program, target, `${runs}`],
    { encoding: 'utf8', timeout: 280_000 },
  );
  expect(status, stderr).toBe(0);
  const { accepted, refused, peakMegabytes } = JSON.parse(stdout);
  expect(Math.min(accepted, refused)).toBeGreaterThan(runs / 50);
  expect(peakMegabytes).toBeLessThan(1536);
});
