import { ratio } from '../../curves/curve';
import type { State } from '../../engine/state';
import { ThresholdedMetric, type Thresholds } from '../../metrics/classification/thresholded';
import { SOURCE, stateOf } from '../../metrics/metric';
import type { Confusion } from '../../states/confusion';
import { ConfusionCounts } from '../../states/confusion-counts';
import { axis, COLORS, figure, note, SIZE } from './figure';
import { leftOut, SHOWN, showNumber } from './format';
import type { Content } from './html';
import type { Part } from './outline';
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
function matrixOfClasses(counts: Confusion): Matrix {
  const { totals } = counts;
  const ids = [...totals.keys()]
    .sort((a, b) => totals[b].actual - totals[a].actual)
    .slice(0, SHOWN.classes)
    .sort((a, b) => a - b);
  const places = new Map(ids.map((id, place) => [id, place]));
  const weights = ids.map(() => ids.map(() => 0));
  counts.forEach((actual, predicted, weight) => {
    const [row, column] = [places.get(actual), places.get(predicted)];
    if (row !== undefined && column !== undefined) weights[row][column] = weight;
  });
  return {
    classes: ids.map(String),
    weights,
    support: ids.map((id) => totals[id].actual),
    caveat: leftOut('the most frequent', ids.length, totals.length, 'classes'),
  };
}

function matrixAtThreshold(metric: ThresholdedMetric<Thresholds>): Matrix {
  const { thresholds, topK, fromLogits } = metric.getConfig();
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
    classes: ['0', '1'],
    weights,
    support: weights.map(([left, right]) => left + right),
    caveat: [
      note(`Predicted 1 means ${rules.filter(Boolean).join(' and ')}.`),
      leftOut('the first', 1, given.length, 'thresholds'),
    ],
  };
}

const COMPACT = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  maximumSignificantDigits: 2,
});

function draw({ classes, weights, support }: Matrix, { Plot, draw }: Plotter): Content {
  const cells = weights.flatMap((row, i) =>
    row.map((weight, j) => ({
      x: classes[j],
      y: classes[i],
      weight,
      share: ratio(weight, support[i]),
    })),
  );
  type Cell = (typeof cells)[number];
  const isRoomy = classes.length <= 4;
  const isCrowded = classes.length > 12;
  const show = (weight: number): string => {
    const full = showNumber(weight);
    return full.length <= 32 / classes.length ? full : COMPACT.format(weight);
  };
  const scale = { type: 'band', domain: classes, padding: 0.04 } as const;
  return draw({
    ...SIZE,
    ariaLabel: 'Confusion matrix',
    style: isCrowded ? { fontSize: '9px' } : null,
    x: { ...scale, ...axis('Predicted class'), tickRotate: isCrowded ? -90 : 0 },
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
        fontSize: isRoomy ? 16 : 9,
      }),
    ],
  });
}

/** One matrix for each state that holds one, those of classes before those at a threshold. */
export function confusionFigures(parts: readonly Part[], plotter: Plotter): Content {
  const ofClasses = new Map<State, [string, () => Matrix]>();
  const ofThresholds = new Map<State, [string, () => Matrix]>();
  for (const { name, metric } of parts) {
    const state = stateOf(metric);
    if (ofClasses.has(state) || ofThresholds.has(state)) continue;
    if (state instanceof ConfusionCounts)
      ofClasses.set(state, [name, () => matrixOfClasses(state.at(metric[SOURCE].place().group))]);
    else if (metric instanceof ThresholdedMetric)
      ofThresholds.set(state, [name, () => matrixAtThreshold(metric)]);
  }
  const all = [...ofClasses.values(), ...ofThresholds.values()];
  return all.slice(0, SHOWN.matrices).map(([name, read], i) => {
    const matrix = read();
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
