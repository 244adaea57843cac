import { parseHTML } from 'linkedom';
import * as streamscore from 'streamscore';
import { renderReport } from 'streamscore/report';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { scoredRows } from '../support/random.mjs';

const { AUC, CalibrationError, ConfusionMatrix, Metric, MetricSet, Precision } = streamscore;
const { Compared, Resampled, Recall, RecallAtPrecision, Sliced, Sum, Windowed } = streamscore;

async function open(metric, options) {
  const source = await renderReport(metric, options);
  const { document } = parseHTML(source);
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const texts = (selector, root) => all(selector, root).map((node) => node.textContent.trim());
  const rows = (selector) => all(`${selector} tbody tr`).map((row) => texts('th, td', row));
  return { source, all, texts, rows, text: texts('main')[0] };
}

/** The corners of a figure's last line in data units, given that its grid spans the unit square. */
function lineIn({ all }, figure) {
  const [{ x1, x2 }] = all(`${figure} [aria-label="y-grid"] line`).map((line) => ({
    x1: +line.getAttribute('x1'),
    x2: +line.getAttribute('x2'),
  }));
  const ys = all(`${figure} [aria-label="y-grid"] line`).map((line) => +line.getAttribute('y1'));
  const path = all(`${figure} [aria-label="line"] path`).at(-1).getAttribute('d');
  const round = (value) => Math.round(value * 1000) / 1000 + 0;
  const corners = Array.from(path.matchAll(/([\d.]+),([\d.]+)/g), ([, x, y]) => [
    round((x - x1) / (x2 - x1)),
    round((y - ys[0]) / (ys.at(-1) - ys[0])),
  ]);
  return corners.filter((corner, i) => `${corner}` !== `${corners[i - 1]}`);
}

function constant(result) {
  return class Constant extends Metric {
    initialState() {
      return {};
    }
    prepare() {
      return {};
    }
    commit() {}
    compute() {
      return result;
    }
  };
}

// By falling score the labels are 1, 0, 1, 0, so three of the four pairs are in order.
const LABELS = [0, 1, 0, 1];
const SCORES = [0.1, 0.35, 0.4, 0.8];

describe('the page shows', () => {
  test('the scores of each class, under names that stay text', async () => {
    const matrix = new ConfusionMatrix({ classes: ['cat', '<b>'] });
    const page = await open(matrix.updateState(['cat', 'cat', '<b>'], ['cat', '<b>', '<b>']));
    expect(page.rows('.classes')).toEqual([
      ['cat', '1', '0.5000', '0.6667', '2'],
      ['<b>', '0.5000', '1', '0.6667', '1'],
      ['macro average', '0.7500', '0.7500', '0.6667', '3'],
      ['weighted average', '0.8333', '0.6667', '0.6667', '3'],
    ]);
    expect(page.texts('.confusion [aria-label="y-axis tick label"] text')).toEqual(['cat', '<b>']);
    expect(page.all('b')).toEqual([]);
  });

  test("the key's name, the rows of each slice, and a dash for NaN", async () => {
    const sliced = new Sliced(new (constant(NaN))(), { by: 'country' });
    const page = await open(sliced.updateState(['de', null, 'de', 'de'], LABELS, SCORES));
    expect(page.texts('.slices thead th')).toEqual(['country', 'Rows', 'constant']);
    expect(page.rows('.slices')).toEqual([
      ['de', '3', '–'],
      ['missing', '1', '–'],
    ]);
  });

  test('an AUC with its interval and bounds', async () => {
    const page = await open(new AUC({ numThresholds: 3 }).updateState(LABELS, SCORES));
    // The one threshold, 0.5, orders two pairs and ties two. DeLong's variance is 1/16.
    expect(page.texts('.card > *')).toEqual([
      'auc',
      '0.7500',
      'AUC, grid',
      '95% interval 0.2600 to 1',
      'Exact AUC within 0.5 to 1',
    ]);
  });

  test('no interval for classes that are wholly apart', async () => {
    const page = await open(new AUC().updateState(LABELS, LABELS));
    expect(page.texts('.card > *')).toContain('No interval, as the rows show no spread');
  });

  test('the ROC and precision-recall curves', async () => {
    const page = await open(new AUC({ mode: 'exact' }).updateState(LABELS, SCORES));
    expect(lineIn(page, '.roc').join(' ')).toBe('0,0 0,0.5 0.5,0.5 0.5,1 1,1');
    expect(lineIn(page, '.precision-recall').join(' ')).toBe(
      '0,1 0.5,1 0.5,0.5 0.5,0.667 1,0.667 1,0.5',
    );
  });

  test('the reliability curve', async () => {
    const page = await open(new CalibrationError({ numBins: 2 }).updateState(LABELS, SCORES));
    expect(lineIn(page, '.calibration').join(' ')).toBe('0.283,0.333 0.8,1');
  });

  test('operating points, with every digit of the threshold', async () => {
    const set = new MetricSet({
      met: new RecallAtPrecision({ precision: 0.6, mode: 'exact' }),
      unmet: new RecallAtPrecision({ precision: 0.9, mode: 'exact' }),
    });
    const page = await open(set.updateState([0, 1, 1, 0], [0.123456789012, 0.3, 0.4, 0.9]));
    const [met, unmet] = page.rows('#operating-points');
    expect(met.join('|')).toBe(
      'met|precision ≥ 0.6|score > 0.123456789012|0.6667|1|0.5000|2|1|0|1',
    );
    expect(unmet[2]).toBe('none meets the target');
    expect(page.texts('.roc .legend li')).toEqual(['met, unmet']);
    expect(page.all('.roc circle')).toHaveLength(1);
  });

  test.each([
    [new ConfusionMatrix({ numClasses: 2 }), [0, 1, 1, 1, 0, 0, 0, 1, 1, 1]],
    [new Precision(), [0.1, 0.9, 0.9, 0.9, 0.1, 0.1, 0.1, 0.9, 0.9, 0.9]],
  ])('a confusion matrix with labels as rows (%#)', async (metric, predictions) => {
    const page = await open(
      metric.updateState(
        [0, 0, 0, 0, 1, 1, 1, 1, 1, 1],
        predictions,
        [1, 1, 1, 0, 1, 1, 1, 1, 1, 2],
      ),
    );
    const place = (node) =>
      node
        .getAttribute('transform')
        .match(/[\d.]+/g)
        .map(Number);
    const cells = page
      .all('.confusion [aria-label="text"] text')
      .sort((a, b) => place(a)[1] - place(b)[1] || place(a)[0] - place(b)[0]);
    expect(cells.map((cell) => cell.textContent)).toEqual(['1', '2', '3', '4']);
  });

  test('nested wrappers, with late and skipped rows', async () => {
    const inner = new MetricSet({ total: new Sum({ onInvalid: 'skip' }) });
    const metric = new Windowed(
      new MetricSet({ inner, by: new Sliced(new Sliced(inner, { maxSlices: 1 })) }),
      { windowMs: 120_000, stepMs: 60_000, now: () => 600_000 },
    );
    metric.updateState(['a', 'a', 'b', 'b'], [1, 2, 3, 3], [1, 20, 300, NaN]);
    metric.updateStateAt(0, 'a', 1, [5, 5]);
    const page = await open(metric);
    expect(page.texts('.card > *')).toEqual([
      'inner / total',
      '321',
      'Sum',
      'Last 2 min; late rows dropped: 2',
      'Invalid values skipped: 1',
    ]);
    expect(page.rows('.slices')).toEqual([
      ['a / 1', '1', '1'],
      ['a / overflow', '1', '20'],
      ['b / 3', '2', '300'],
    ]);
  });

  test.each([
    [0.999996, '0.9999960'],
    [-0, '0'],
    [1234567, '1,234,567'],
    [1e-9, '1.000e-9'],
    [NaN, '–'],
    [null, 'null'],
    [{ worst: 3n, seen: new Set(['a']) }, "{ worst: 3n, seen: Set(1) { 'a' } }"],
    [Float32Array.of(0.5, 2), '0.5000 · 2'],
  ])("a custom metric's result %o", async (result, shown) => {
    expect((await open(new (constant(result))())).texts('.value')).toEqual([shown]);
  });

  test('every built-in metric while it is empty', async () => {
    const options = [
      undefined,
      0.5,
      { numClasses: 3 },
      { numClasses: 3, targetClassIds: [0] },
      { normalizer: [1] },
      { fn: Math.abs },
    ];
    const build = (Class) =>
      options.flatMap((each) => {
        try {
          return [new Class(each)];
        } catch {
          return [];
        }
      })[0];
    const classes = Object.values(streamscore).filter(
      (each) =>
        each.prototype instanceof Metric &&
        ![Compared, Resampled, MetricSet, Sliced, Windowed].includes(each),
    );
    expect(classes.filter((Class) => !build(Class))).toEqual([]);
    for (const metric of [
      ...classes.map(build),
      new AUC({ multiLabel: true }),
      new Sliced(new AUC()),
    ]) {
      const page = await open(metric);
      expect(page.text).toContain(metric.name);
      expect(page.source).not.toMatch(/NaN|undefined|\[object/);
    }
  });

  test('why a curve of one class is not drawn', async () => {
    const page = await open(new AUC().updateState([1, 1], [0.2, 0.7]));
    expect(page.text).toContain('Not drawn, for lack of positive or negative labels: auc.');
  });
});

test('names, keys and results stay text, and the page needs nothing else', async () => {
  const markup = `</title></style><script>alert("1")</script><img src=x onerror='f()'>&amp;`;
  const members = {
    [markup]: new RecallAtPrecision(0.5),
    [`${markup}1`]: new Precision(),
    [`${markup}2`]: new CalibrationError(),
    custom: new (constant(markup))(),
  };
  const metric = new MetricSet({ ...members, [`${markup}3`]: new Sliced(new MetricSet(members)) });
  const page = await open(metric.updateState(markup, LABELS, SCORES), { title: markup });
  expect(page.all('script, img, link, iframe, [src], [href]')).toEqual([]);
  expect(page.source).not.toMatch(/<script|<img|url\(|@import/);
  for (const place of [
    'h1',
    'dt',
    '.value',
    '.legend li',
    '.slices thead th',
    '.slices tbody th',
    '#operating-points th',
  ])
    expect(page.texts(place), place).toContain(markup);
});

describe('a large metric gives a small page, which says what it leaves out:', () => {
  async function openSmall(metric) {
    const page = await open(metric);
    expect(page.source.length).toBeLessThan(250_000);
    return page;
  }

  test('an exact curve of two million points', async () => {
    // All positives rank first, but for one negative at the very top.
    const rows = 2_000_000;
    const scores = new Float32Array(rows).map((_, i) => -i);
    const labels = new Uint8Array(rows).fill(1, 1, 1_000_001);
    const page = await openSmall(new AUC({ mode: 'exact' }).updateState(labels, scores));
    expect(page.text).toContain('Thinned to the pixel from up to 2,000,001 points');
    expect(lineIn(page, '.roc')).toEqual(
      expect.arrayContaining([
        [0, 0],
        [0, 1],
        [1, 1],
      ]),
    );
    expect(lineIn(page, '.precision-recall')).toEqual(
      expect.arrayContaining([
        [0, 0],
        [1, 1],
        [1, 0.5],
      ]),
    );
  });

  test('10,000 slices and their overflow', async () => {
    const keys = Int32Array.from({ length: 10_007 }, (_, i) => i);
    const page = await openSmall(
      new Sliced(new Sum()).updateState(
        keys,
        keys.map(() => 1),
      ),
    );
    expect(page.rows('.slices').slice(-2)).toEqual([
      ['49', '1', '1'],
      ['overflow', '7', '7'],
    ]);
    expect(page.text).toContain('51 of 10,001 slices');
  });

  test('slices within slices', async () => {
    const rows = Int32Array.from({ length: 10_000 }, (_, i) => i);
    const metric = new Sliced(new Sliced(new Sum())).updateState(
      rows.map((i) => i / 100),
      rows.map((i) => i % 100),
      rows,
    );
    const page = await openSmall(metric);
    expect(page.text).toContain('50 of 100 slices');
    expect(page.text).toContain('50 of 5,000 slices within');
  });

  test('1,000 labels', async () => {
    const { labels, scores } = scoredRows(100_000);
    const shape = [100, 1000];
    const page = await openSmall(
      new AUC({ multiLabel: true }).updateState({ data: labels, shape }, { data: scores, shape }),
    );
    expect(page.texts('.roc .legend li').at(-1)).toBe('auc: label 7');
    expect(page.text).toContain('the first 8 of 1,000 curves');
  });

  test('more classes than result() can list', async () => {
    const page = await openSmall(
      new ConfusionMatrix({ numClasses: 30_000 }).updateState([29_999, 29_999], [29_999, 5]),
    );
    expect(page.texts('.confusion [aria-label="y-axis tick label"] text')).toContain('29999');
    expect(page.texts('.value')).toEqual(['0.5000']);
    expect(page.text).toContain('the most frequent 20 of 30,000 classes');
  });

  test('many bins, thresholds and members', async () => {
    const { labels, scores } = scoredRows(50_000);
    const metric = new MetricSet({
      bins: new CalibrationError({ numBins: 20_000 }),
      thresholds: new Recall({ thresholds: scores.subarray(0, 5000) }),
      ...Array.from({ length: 300 }, () => new Precision()),
    });
    const page = await openSmall(
      new MetricSet({ list: metric.get('thresholds'), metric }).updateState(labels, scores),
    );
    expect(page.all('.calibration circle')).toHaveLength(100);
    for (const note of ['pooled', 'and 4,980 more', '1 of 5,000 thresholds', '200 of 303 values'])
      expect(page.text).toContain(note);
  });
});

test('bad arguments are refused', async () => {
  await expect(renderReport({ auc: 1 })).rejects.toThrow(refusal('ERR_OPTION', 'a metric'));
  await expect(renderReport(new AUC(), { titel: 'a' })).rejects.toThrow(
    refusal('ERR_OPTION', 'title?'),
  );
});

describe('intervals, comparisons and gates', () => {
  const { BrierScore, check } = streamscore;
  const { labels, scores } = scoredRows(3000);
  const keys = Array.from(scores, (_, i) => ['same', 'better', '<worse>'][i % 3]);
  const set = () => new MetricSet({ auc: new AUC(), brier: new BrierScore() });
  const spoiledIn = (key) => scores.map((score, i) => (keys[i] === key ? 1 - score : score));

  test.each([Resampled, Compared])('%o shows a preset that has no data', async (Wrapper) => {
    const page = await open(new Wrapper(streamscore.presets.multiclass()));
    expect(page.text).toContain('no interval');
  });

  test('values and slices show their intervals', async () => {
    const metric = new Resampled(new MetricSet({ all: new AUC(), by: new Sliced(new AUC()) }), {
      level: 0.9,
    });
    const { all, by } = metric.updateState(keys, labels, scores).result();
    const span = ({ lower, upper }) => `${lower.toPrecision(4)} to ${upper.toPrecision(4)}`;
    const page = await open(metric);
    expect(page.texts('.card dd')).toContain(`90% interval: ${span(all)}`);
    expect(page.rows('.slices')[0].at(-1)).toContain(span(by.get('same')));
  });

  test('a comparison has its verdict first, both curves, and the worse slices first', async () => {
    const duel = new Compared(new MetricSet({ all: set(), by: new Sliced(set()) }));
    duel.updateState(keys, labels, spoiledIn('better'), spoiledIn('<worse>'));
    const gate = check(duel, [{ metric: 'by.brier', maxRise: 0.01 }]);
    const page = await open(duel, { gate });
    expect(page.texts('h2')[0]).toBe('Gate failed 2 pass, 1 fail, 0 unknown');
    expect(page.rows('#gate').map((row) => row[1])).toEqual(['key <worse>']);
    expect(page.texts('.roc .legend li')).toEqual([
      'all / auc (candidate)',
      'all / auc (baseline)',
    ]);
    const { baseline, candidate } = duel.result().all.auc;
    expect(page.rows('#differences')[0].slice(1, 3)).toEqual(
      [baseline, candidate].map((value) => value.toPrecision(4)),
    );
    expect(page.rows('.slices').map(([key]) => key)).toEqual(['<worse>', 'same', 'better']);
    expect(page.all('.slices tbody tr').map((row) => page.all('.worse', row).length)).toEqual([
      2, 0, 0,
    ]);
    await expect(renderReport(duel, { gate: true })).rejects.toThrow(
      refusal('ERR_OPTION', 'check'),
    );
  });
});
