import { AUC, Mean, Precision, Sum, TruePositives } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { runModule } from '../support/process.mjs';
import { run } from './tools.mjs';

describe('a batch of over 2^31 elements', () => {
  const size = 2 ** 31 + 1027;
  const values = new Uint8Array(size).fill(1);
  const zeros = [0, 2 ** 31 - 1, 2 ** 31, size - 1];
  for (const index of zeros) values[index] = 0;
  const ones = size - zeros.length;

  test('is counted right', () => {
    expect(new TruePositives().updateState(values, values).result()).toBe(ones);
    expect(new TruePositives().updateState(values, values, values).result()).toBe(ones);
    expect(new Sum().updateState(values).result()).toBe(ones);
    expect(new Mean().updateState({ data: values, shape: [size / 3, 3] }).result()).toBeCloseTo(
      ones / size,
      14,
    );
    for (const mode of ['grid', 'sketch']) {
      const { truePositives, falsePositives } = new AUC({ mode })
        .updateState(values, values)
        .curve();
      expect([truePositives[0], falsePositives[0]]).toEqual([ones, zeros.length]);
    }
  });

  test('is refused with the right index', () => {
    values[size - 2] = 2;
    expect(() => new Precision().updateState(values, values)).toThrow(`yPred[${size - 2}]`);
    expect(() => new AUC({ mode: 'exact' }).updateState(values, values)).toThrow(
      "Use mode: 'sketch'",
    );
  });
});

/** The growth of the process, in megabytes, over the last four fifths of `count` steps. */
function growthOver(count, setUp, step) {
  const source = `
    import * as s from 'streamscore';
    const scores = Float32Array.from({ length: 32 }, (_, i) => i / 32);
    const labels = scores.map((_, i) => i % 2);
    ${setUp}
    let before;
    for (let i = 0; i < ${count}; i++) {
      ${step}
      if (i === ${count / 5}) before = (gc(), process.memoryUsage.rss());
    }
    gc();
    console.log((process.memoryUsage.rss() - before) / 1e6);`;
  const { status, stdout, stderr } = runModule(source, { flags: ['--expose-gc'] });
  expect(status, stderr).toBe(0);
  console.log(`grew by ${Number(stdout).toFixed(1)} MB`);
  return Number(stdout);
}

describe('memory is flat', () => {
  test('over ten million updates', () => {
    const setUp =
      "const all = [new s.AUC(), new s.MetricSet({ a: new s.AUC({ mode: 'sketch' }), b: new s.MeanSquaredError() })];";
    expect(
      growthOver(1e7, setUp, 'for (const metric of all) metric.updateState(labels, scores);'),
    ).toBeLessThan(16);
  });

  test('over a million metrics made and dropped', () => {
    const setUp =
      "const makers = [() => new s.AUC(), () => new s.AUC({ mode: 'sketch' }), () => new s.AUC({ mode: 'exact' }), () => new s.R2Score(), () => new s.Precision({ thresholds: [0.2, 0.7] })];";
    expect(
      growthOver(1e6, setUp, 'makers[i % 5]().updateState(labels, scores).result();'),
    ).toBeLessThan(32);
  });

  test('over a million metrics that all differ, while the event loop turns', () => {
    const step =
      'new s.Precision({ thresholds: i / 1e6 }).updateState(labels, scores); if (i % 1000 === 0) await new Promise(setImmediate);';
    expect(growthOver(1e6, '', step)).toBeLessThan(64);
  });
});

test('long fuzzing finds nothing', () => {
  expect(
    run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', 'test/safety/fuzz'], {
      env: { FUZZ_RUNS: '200000' },
    }),
  ).toContain('3 passed');
});
