// Wrappers around every kind of state, and around each other.
import * as s from 'streamscore';
import { Breakdown } from '../../dist/compose/breakdown.js';
import {
  binary,
  gaps,
  LABELS,
  now,
  ONE_HOT,
  ROWS,
  SCORES,
  Tally,
  WEIGHTS,
} from './ingredients.mjs';

const { OVERFLOW } = s.Sliced;

/** Student's data. With a fold for each row, the results are those of SciPy's t tests. */
const SLEEP = [
  [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2],
  [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
];

/** The clock is in step 2, so the window is steps 1 and 2. */
const windowOf = (metric) => new s.Windowed(metric, { windowMs: 2000, stepMs: 1000, now });

/** Slice 'a' has all four rows. Slice 7 has the middle two, a pair that is out of order. */
const twoSlices = (metric, ...inputs) =>
  new s.Sliced(metric)
    .updateState('a', ...inputs)
    .updateState(7, ...inputs.map((input) => input.slice(1, 3)));
const both = (ofAll, ofMiddle) =>
  new Map([
    ['a', ofAll],
    [7, ofMiddle],
  ]);

const countAndError = () =>
  new s.MetricSet({
    hits: new s.TruePositives(),
    recall: new s.Recall(),
    error: new s.MeanAbsoluteError({ onInvalid: 'skip' }),
  });

export const WRAPPED = {
  'sliced-boolean-and-missing': [
    () => new s.Sliced(new s.Sum(), { by: 'paid' }).updateState([true, null, false], [1, 2, 4]),
    new Map([
      [true, 1],
      [s.Sliced.MISSING, 2],
      [false, 4],
    ]),
  ],
  breakdown: [
    () => {
      const [a, b] = ['a', 'b'].map((by) => new s.Sliced(new s.Sum(), { by }));
      return new Breakdown({ all: new s.Sum(), a, b }).updateState([1, 1], [2, 3], [4, 8]);
    },
    {
      all: 12,
      a: new Map([[1, 12]]),
      b: new Map([
        [2, 4],
        [3, 8],
      ]),
    },
  ],
  set: [
    () =>
      binary(
        new s.MetricSet({
          recall: new s.Recall(),
          precision: new s.Precision(),
          error: new s.MeanAbsoluteError(),
        }),
        WEIGHTS,
      ),
    { recall: 0.5, precision: 2 / 3, error: 2.375 / 7 },
  ],
  sliced: [
    () =>
      new s.Sliced(new s.Sum(), { maxSlices: 3 }).updateState(
        ['a', 1, 2n ** 60n, 'b', 'c'],
        [1, 2, 3, 4, 5],
      ),
    [
      ['a', 1],
      [1, 2],
      [2n ** 60n, 3],
      [s.Sliced.OVERFLOW, 9],
    ],
  ],
  windowed: [
    () =>
      new s.Windowed(new s.Sum(), { windowMs: 2000, stepMs: 1000, now })
        .updateState([1])
        .updateStateAt(1000, [2])
        .updateStateAt(999, [4]),
    3,
    { dropped: 1 },
  ],

  'sliced-grid': [
    () => twoSlices(new s.AUC({ numThresholds: 5 }), LABELS, SCORES, WEIGHTS),
    both(10 / 12, 0),
  ],
  'sliced-grid-multi-label': [
    () => twoSlices(new s.AUC({ numThresholds: 5, multiLabel: true }), ONE_HOT, ROWS),
    both(0.75, 0),
  ],
  'sliced-thresholds': [
    () => twoSlices(new s.TruePositives({ thresholds: [0.5, 0.25, 0.5] }), LABELS, SCORES),
    both([1, 2, 1], [0, 1, 0]),
  ],
  'sliced-sketch': [() => twoSlices(new s.AveragePrecision(), LABELS, SCORES), both(5 / 6, 0.5)],
  'sliced-sketch-multi-label': [
    () => twoSlices(new s.AveragePrecision({ multiLabel: true }), ONE_HOT, ROWS, WEIGHTS),
    both((0.9 + 13 / 15) / 2, (2 / 3 + 1 / 3) / 2),
  ],
  // One slice keeps float32 scores without weights, and the other doubles with weights.
  'sliced-exact': [
    () =>
      new s.Sliced(new s.AUC({ mode: 'exact' }))
        .updateState('a', LABELS, Float32Array.from(SCORES))
        .updateState(7, LABELS, [0.1, 0.6, 0.3, 0.8], WEIGHTS),
    both(0.75, 10 / 12),
  ],
  'sliced-exact-multi-label': [
    () => twoSlices(new s.AveragePrecision({ mode: 'exact', multiLabel: true }), ONE_HOT, ROWS),
    both(5 / 6, 0.5),
  ],
  'sliced-calibration': [
    () => twoSlices(new s.CalibrationError({ numBins: 2 }), LABELS, SCORES),
    both(0.25, 0.625),
  ],
  'sliced-confusion': [
    () => twoSlices(new s.ConfusionMatrix({ numClasses: 2 }), LABELS, ROWS, WEIGHTS),
    both(
      [
        [2, 1],
        [2, 2],
      ],
      [
        [0, 1],
        [2, 0],
      ],
    ),
  ],
  // The cells lie far apart. Of the four classes seen, two are always right and two never.
  'sliced-confusion-large': [
    () => twoSlices(new s.MeanIoU({ numClasses: 300 }), [0, 150, 150, 299], [0, 7, 7, 299]),
    both(0.5, 0),
  ],
  'sliced-row-sum': [
    () => twoSlices(new s.SparseCategoricalAccuracy(), LABELS, ROWS, WEIGHTS),
    both(4 / 7, 0),
  ],
  'sliced-moments': [
    () =>
      twoSlices(
        new s.R2Score({ classAggregation: null }),
        [
          [1, 10],
          [2, 10],
          [4, 14],
          [5, 14],
        ],
        [
          [1, 12],
          [2, 10],
          [5, 12],
          [5, 14],
        ],
      ),
    both([0.9, 0.5], [0.5, 0.5]),
  ],
  // Over 4 rows, 1 - 0.1 * 3 / 2. Two rows are too few to adjust.
  'sliced-moments-adjusted': [
    () => twoSlices(new s.R2Score({ numRegressors: 1 }), [1, 2, 4, 5], [1, 2, 5, 5]),
    both(0.85, 0.5),
  ],
  'sliced-custom': [
    () => twoSlices(new Tally(), LABELS, SCORES),
    both([0.125, 1, 4, -1], [0.375, 1, 2, -1]),
  ],
  'sliced-function': [
    () =>
      twoSlices(
        new s.MeanMetricWrapper({ fn: gaps, kwargs: { scale: 3 } }),
        [1, 2, 3, 4],
        [2, 5, 4, 3],
      ),
    both(3, 6),
  ],
  'sliced-class-sums-of-two-widths': [
    () =>
      new s.Sliced(new s.F1Score())
        .updateState('a', ONE_HOT, ROWS, WEIGHTS)
        .updateState(7, [[0, 0, 1]], [[0, 0.25, 0.75]]),
    both([4 / 7, 4 / 7], [0, 0, 1]),
  ],
  'sliced-tensor-sums-of-two-shapes': [
    () =>
      new s.Sliced(new s.MeanTensor())
        .updateState('a', [[1, 2]])
        .updateState(7, [4, 5, 6])
        .updateState('a', [[3, 6]]),
    both({ data: [2, 4], shape: [1, 2] }, { data: [4, 5, 6], shape: [3] }),
  ],
  'sliced-skipped': [
    () =>
      new s.Sliced(new s.Mean({ onInvalid: 'skip' }), { maxSlices: 3 }).updateState(
        [-1, '', '', '', 0, 'x', 'y'],
        [1, NaN, 2, NaN, NaN, NaN, 3],
      ),
    [
      [-1, 1],
      ['', 2],
      [0, 0],
      [OVERFLOW, 3],
    ],
    { skipped: 4, skippedByPart: [0, 2, 1, 1] },
  ],
  'sliced-sliced': [
    () =>
      new s.Sliced(new s.Sliced(new s.Sum(), { maxSlices: 1 }), { maxSlices: 2 }).updateState(
        ['a', 'b', 'a', 'c', 'd', 'b', 'd'],
        ['x', 'y', 'y', 'z', 'x', 'y', 'z'],
        [1, 2, 4, 8, 16, 32, 64],
      ),
    [
      [
        'a',
        [
          ['x', 1],
          [OVERFLOW, 4],
        ],
      ],
      ['b', [['y', 34]]],
      [
        OVERFLOW,
        [
          ['z', 72],
          [OVERFLOW, 16],
        ],
      ],
    ],
  ],
  // The later step comes first in the bytes, and the earlier one first in the result.
  'windowed-sliced-set': [
    () =>
      windowOf(new s.Sliced(countAndError()))
        .updateState([7, 'b'], [1, 1], [0.75, 0.25])
        .updateStateAt(1000, ['a', 7], [1, 1], [1, 0.25], [3, 1])
        .updateStateAt(0, ['c', 'c'], [1, 1], [1, 1]),
    [
      ['a', { hits: 3, recall: 1, error: 0 }],
      [7, { hits: 1, recall: 0.5, error: 0.5 }],
      ['b', { hits: 0, recall: 0, error: 0.75 }],
    ],
    { dropped: 2 },
  ],
  // Each step has served another key, and together they pass the cap.
  'windowed-sliced-overflow': [
    () =>
      windowOf(new s.Sliced(new s.Sum(), { maxSlices: 1 }))
        .updateStateAt(1000, ['a', 'b'], [1, 2])
        .updateState(['b', 'a'], [4, 8]),
    [
      ['a', 1],
      [OVERFLOW, 14],
    ],
    { dropped: 0 },
  ],
  // Two of the four rows in each step, so neither step has the window's answer.
  'windowed-sliced-sketch': [
    () =>
      windowOf(new s.Sliced(new s.AUC({ mode: 'sketch' })))
        .updateStateAt(1000, ['a', 'a', 7], [0, 1, 0], [0.125, 0.375, 0.25])
        .updateState([7, 'a', 'a'], [1, 0, 1], [0.5, 0.625, 0.875]),
    both(0.75, 1),
    { dropped: 0 },
  ],
  'sliced-windowed': [
    () => {
      let time = 1000;
      const inner = new s.Windowed(new s.Sum({ onInvalid: 'skip' }), {
        windowMs: 2000,
        stepMs: 1000,
        now: () => time,
      });
      const sliced = new s.Sliced(inner).updateState(['a', 7, 7], [1, 2, NaN]);
      time = now();
      return sliced.updateState('a', [4]);
    },
    both(5, 2),
    { skipped: 1, skippedByPart: [0, 1] },
  ],
  // The row at 500 is inside the outer window and too late for the inner one.
  'windowed-windowed': [
    () =>
      new s.Windowed(windowOf(new s.Sum()), { windowMs: 4000, stepMs: 2000, now })
        .updateState([1])
        .updateStateAt(1500, [2])
        .updateStateAt(500, [4])
        .updateStateAt(-1, [8]),
    3,
    { dropped: 1 },
  ],
  'windowed-ahead': [
    () => windowOf(new s.Sum()).updateStateAt(1000, [1]).updateState([2]).updateStateAt(3000, [4]),
    3,
    { dropped: 0, aStepLater: 6 },
  ],
  // The lenient members could share one state, and the strict ones another.
  'set-mixed-on-invalid': [
    () => {
      const skip = { onInvalid: 'skip' };
      const set = new s.MetricSet({
        recall: new s.Recall(),
        lenientRecall: new s.Recall(skip),
        precision: new s.Precision(),
        lenientPrecision: new s.Precision(skip),
      });
      return binary(set, WEIGHTS);
    },
    { recall: 0.5, lenientRecall: 0.5, precision: 2 / 3, lenientPrecision: 2 / 3 },
  ],
  'set-shared-skipped': [
    () =>
      new s.MetricSet({
        recall: new s.Recall({ onInvalid: 'skip' }),
        precision: new s.Precision({ onInvalid: 'skip' }),
      }).updateState([...LABELS, 1], [...SCORES, NaN], [...WEIGHTS, 1]),
    { recall: 0.5, precision: 2 / 3 },
    { skipped: 1, skippedByPart: [1, 1] },
  ],
  'set-of-wrappers': [
    () =>
      new s.MetricSet({
        all: new s.Sum(),
        byKey: new s.Sliced(new s.Sum()),
        recent: windowOf(new s.Mean()),
      }).updateState(['a', 7, 'a'], [1, 2, 6]),
    { all: 9, byKey: both(7, 2), recent: 3 },
  ],
  'view-of-slice': [() => twoSlices(new s.AveragePrecision(), LABELS, SCORES).get(7), 0.5],
  'view-of-member': [() => twoSlices(countAndError(), LABELS, SCORES).get(7).get('error'), 0.625],
  compared: [
    () => new s.Compared(new s.Mean()).updateState(...SLEEP),
    {
      baseline: 0.75,
      candidate: 2.33,
      difference: 1.58,
      lower: 0.7001142367230175,
      upper: 2.459885763276983,
      pValue: 0.002832890197384273,
    },
  ],
  'resampled-by-unit': [
    () =>
      new s.Resampled(new s.Mean(), { byUnit: true, folds: 1000 }).updateState(
        [...'abcde', 1, 2, 3, -4, 2n ** 60n],
        SLEEP[1],
      ),
    {
      value: 2.33,
      lower: 0.8976775393767051,
      upper: 3.7623224606232943,
      standardError: 0.6331666447310692,
    },
  ],
  'empty-set': [countAndError, { hits: 0, recall: 0, error: 0 }],
  'empty-sliced': [() => new s.Sliced(new s.F1Score()), []],
  'empty-windowed': [() => windowOf(new s.Sliced(countAndError())), [], { dropped: 0 }],
};
