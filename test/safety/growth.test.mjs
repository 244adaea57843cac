// The law that time and memory follow the input's size. Each case has a process of its own, whose
// caps are far above what it needs and far below what a fault would take.
import { expect, test } from 'vitest';
import { runModule } from '../support/process.mjs';
import { CASES } from './growth-cases.mjs';

const MEGABYTES = 400;
const IS_SLOWED = Boolean(process.env.EMULATED_NODE || process.env.ASAN_OPTIONS);

const programOf = (name) => `
  import { ValueError } from 'streamscore';
  import { peakBytes } from './bench/heap.mjs';
  import { CASES } from './test/safety/growth-cases.mjs';
  const before = process.memoryUsage.rss();
  let outcome;
  try {
    outcome = CASES[${JSON.stringify(name)}][0]();
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    outcome = error.code;
  }
  console.log(JSON.stringify({ outcome, megabytes: (peakBytes() - before) / 1e6 }));
`;

test.each(Object.keys(CASES))('%s', (name) => {
  const { status, error, stdout, stderr } = runModule(programOf(name), {
    flags: [`--max-old-space-size=${MEGABYTES}`, '--expose-gc'],
    timeout: IS_SLOWED ? undefined : 60_000,
  });
  expect(status, error?.message ?? stderr.match(/^FATAL.*/m)?.[0] ?? stderr).toBe(0);
  const { outcome, megabytes } = JSON.parse(stdout);
  expect(CASES[name].slice(1)).toContain(outcome);
  // The cap on the heap does not cover buffers. A sanitizer or an emulator adds memory of its own.
  expect(megabytes).toBeLessThan(IS_SLOWED ? 3 * MEGABYTES : MEGABYTES);
});
