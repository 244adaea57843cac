import { parseHTML } from 'linkedom';
import { BestFScore, EqualErrorRate, KolmogorovSmirnov, MetricSet, Quantile } from 'streamscore';
import { renderReport } from 'streamscore/report';
import { expect, test } from 'vitest';

async function open(metric) {
  const { document } = parseHTML(await renderReport(metric));
  return (selector) => [...document.querySelectorAll(selector)];
}

test.each(['sketch', 'exact'])(
  'quantiles that share a state share a histogram: %s',
  async (mode) => {
    const set = new MetricSet({ a: new Quantile({ mode }), b: new Quantile({ mode, q: [0.9] }) });
    const all = await open(set.updateState([0, 0, 0, 10]));
    expect(all('.distribution')).toHaveLength(1);
    expect(all('.distribution')[0].textContent).toContain('50%: 0 · 90%: 10');
    const heights = all('.distribution rect').map((bar) => +bar.getAttribute('height'));
    expect(heights.filter(Boolean)).toHaveLength(2);
    expect(heights[0] / heights.at(-1)).toBeCloseTo(3);
  },
);

test('says that a far tail is left out', async () => {
  const values = Float32Array.from({ length: 1000 }, (_, i) => (i ? i % 50 : 1e9));
  const all = await open(new Quantile().updateState(values));
  expect(all('.distribution')[0].textContent).toContain('The farthest 0.1% are not drawn');
});

test.each([[[]], [[0]], [[7, 7]], [[-1e308, 1e308]], [[5e-324, 1e-320]], [[1e15, 1e15 + 1]]])(
  'draws %j',
  async (values) => {
    for (const mode of ['sketch', 'exact']) {
      const all = await open(new Quantile({ mode }).updateState(values));
      expect(all('.distribution')[0].innerHTML).not.toMatch(/NaN|Infinity/);
    }
  },
);

test('lists and marks the best thresholds', async () => {
  const set = new MetricSet({
    ks: new KolmogorovSmirnov(),
    eer: new EqualErrorRate(),
    f: new BestFScore({ beta: 2 }),
  });
  const all = await open(set.updateState([0, 1, 0, 1], [0.125, 0.25, 0.5, 0.75]));
  const rows = all('#operating-points tbody tr').map((row) => row.textContent);
  expect(rows[2]).toMatch(/highest F2\s*score > 0.125/);
  expect([rows.length, all('.roc circle').length]).toEqual([3, 3]);
});
