import { ratio } from '../../curves/curve';
import { read } from '../../engine/store';
import { ThresholdedMetric, type Thresholds } from '../../metrics/classification/thresholded';
import { type AnyMetric, SOURCE, stateOf } from '../../metrics/metric';
import type { Confusion } from '../../states/confusion';
import { PairTable } from '../../states/confusion-counts';
import { ThresholdHistogram } from '../../states/threshold-histogram';
import { classNamer, mostFrequent } from './classes';
import { axis, COLORS, figure, note, SIZE } from './figure';
import { clip, leftOut, SHOWN, showNumber } from './format';
import type { Content } from './html';
import { byState, type Part } from './outline';
import type { Plotter } from './plotter';

interface Matrix {
  readonly classes: readonly string[];
  /** Rows are labels, and columns predictions. */
  readonly weights: readonly number[][];
  /** The weight of each row, with the columns that are left out. */
  readonly support: readonly number[];
  readonly caveat: Content;
}

/** Reads only the cells in use, since a matrix of many classes is too large to list. */
function matrixOfClasses(metric: AnyMetric): Matrix {
  const counts = read(metric[SOURCE]) as Confusion;
  const { totals } = counts;
  const ids = mostFrequent(
    totals.map(({ actual }) => actual),
    SHOWN.classes,
  );
  const places = new Map(ids.map((id, place) => [id, place]));
  const weights = ids.map(() => ids.map(() => 0));
  counts.forEach((actual, predicted, weight) => {
    const [row, column] = [places.get(actual), places.get(predicted)];
    if (row !== undefined && column !== undefined) weights[row][column] = weight;
  });
  return {
    classes: ids.map(classNamer(metric)),
    weights,
    support: ids.map((id) => totals[id].actual),
    caveat: leftOut('the most frequent', ids.length, totals.length, 'classes'),
  };
}

function matrixAtThreshold(metric: ThresholdedMetric<Thresholds>): Matrix {
  const { thresholds, topK, fromLogits, posLabel, classId } = metric.getConfig();
  const positive = posLabel ?? (typeof classId === 'string' ? classId : null);
  const classes = positive === null ? ['0', '1'] : ['other', clip(String(positive))];
  const given = [thresholds ?? (topK ? [] : 0.5)].flat();
  const rules = [
    topK && `a place in the top ${topK}`,
    given.length > 0 && `a ${fromLogits ? 'probability' : 'score'} above ${given[0]}`,
  ];
  const weights = [
    [metric.trueNegatives[0], metric.falsePositives[0]],
    [metric.falseNegatives[0], metric.truePositives[0]],
  ];
  return {
    classes,
    weights,
    support: weights.map(([left, right]) => left + right),
    caveat: [
      note(`Predicted ${classes[1]} means ${rules.filter(Boolean).join(' and ')}.`),
      leftOut('the first', 1, given.length, 'thresholds'),
    ],
  };
}

const LONGEST_TICK = 12;

const COMPACT = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  maximumSignificantDigits: 2,
});

function draw({ classes, weights, support }: Matrix, { Plot, draw }: Plotter): Content {
  const cells = weights.flatMap((row, i) =>
    row.map((weight, j) => ({
      x: j,
      y: i,
      weight,
      share: ratio(weight, support[i]),
    })),
  );
  type Cell = (typeof cells)[number];
  const isRoomy = classes.length <= 4;
  const isCrowded = classes.length > 12;
  // By position, since names that are cut short may be equal.
  const names = classes.map((name) => clip(name, LONGEST_TICK));
  const tickFormat = (at: number): string => names[at];
  const scale = { type: 'band', domain: [...names.keys()], padding: 0.04, tickFormat } as const;
  const fontSize = isCrowded ? 9 : 11;
  const nameWidth = Math.max(...names.map((name) => name.length)) * fontSize * 0.62;
  const marginLeft = Math.max(SIZE.marginLeft, nameWidth + 32);
  const plotWidth = SIZE.width - marginLeft - SIZE.marginRight;
  const isUpright = isCrowded || nameWidth > plotWidth / names.length;
  const marginBottom = isUpright ? marginLeft : SIZE.marginBottom;
  const show = (weight: number): string => {
    const full = showNumber(weight);
    return full.length <= plotWidth / 8.3 / classes.length ? full : COMPACT.format(weight);
  };
  return draw({
    ...SIZE,
    marginLeft,
    marginBottom,
    ariaLabel: 'Confusion matrix',
    style: isUpright ? { fontSize: `${fontSize}px` } : null,
    x: { ...scale, ...axis('Predicted class'), tickRotate: isUpright ? -90 : 0 },
    y: { ...scale, ...axis('True class') },
    color: { type: 'linear', domain: [0, 1], range: ['#f1f4fa', COLORS[0]] },
    marks: [
      Plot.cell(cells, {
        x: 'x',
        y: 'y',
        fill: 'share',
        rx: isRoomy ? 6 : 2,
        title: (cell: Cell) => showNumber(cell.weight),
      }),
      Plot.text(isCrowded ? [] : cells, {
        x: 'x',
        y: 'y',
        text: (cell: Cell) => show(cell.weight),
        fill: (cell: Cell) => (cell.share > 0.6 ? 'white' : 'currentColor'),
        fontSize: isRoomy ? Math.min(16, plotWidth / 4 / classes.length) : 9,
      }),
    ],
  });
}

/** One part for each state, of those that pass a test. */
function onePerState(parts: readonly Part[], test: (metric: AnyMetric) => boolean): Part[] {
  return byState(parts.filter(({ metric }) => test(metric))).map(([first]) => first);
}

const countsClasses = (metric: AnyMetric): boolean => stateOf(metric) instanceof PairTable;

export const reportingParts = (parts: readonly Part[]): Part[] =>
  onePerState(parts, (metric) => countsClasses(metric) && 'report' in metric);

/** One matrix for each state that holds one, those of classes before those at a threshold. */
export function confusionFigures(parts: readonly Part[], plotter: Plotter): Content {
  const all = [
    ...onePerState(parts, countsClasses),
    ...onePerState(
      parts,
      (metric) =>
        metric instanceof ThresholdedMetric && stateOf(metric) instanceof ThresholdHistogram,
    ),
  ];
  return all.slice(0, SHOWN.matrices).map(({ name, metric }, i) => {
    const matrix = countsClasses(metric)
      ? matrixOfClasses(metric)
      : matrixAtThreshold(metric as ThresholdedMetric<Thresholds>);
    return figure(
      'confusion',
      'Confusion matrix',
      draw(matrix, plotter),
      note(`From ${name}. Shaded by share of the true class.`),
      matrix.caveat,
      i === SHOWN.matrices - 1 && leftOut('the first', SHOWN.matrices, all.length, 'matrices'),
    );
  });
}
