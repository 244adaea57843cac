import type { Curve } from '../../curves/curve';
import { hasBothClasses } from '../../curves/uncertainty';
import { read } from '../../engine/store';
import {
  type CurveConfig,
  CurveMetric,
  hasCurvePerColumn,
} from '../../metrics/classification/curve-metric';
import { SOURCE } from '../../metrics/metric';
import { classNamer } from './classes';
import { COLORS, figure, GUIDE, legend, note, unitSquare } from './figure';
import { clip, leftOut, SHOWN, showNumber } from './format';
import type { Content } from './html';
import { byState, type Part, partsLike } from './outline';
import type { Plotter } from './plotter';
import { choosesThreshold } from './targets';
import { type TracePoint, trace } from './trace';

type CurvePart = Part<CurveMetric<CurveConfig, unknown>>;

interface Series {
  readonly name: string;
  readonly curve: Curve;
  /** The operating points that lie on it. */
  readonly marked: TracePoint[];
}

function markOf({ metric }: CurvePart): TracePoint[] {
  const point = choosesThreshold(metric) && metric.operatingPoint();
  return point ? [{ ...point, falsePositiveRate: 1 - point.specificity }] : [];
}

/** A curve for each label of each state. Members that share a state share its curves. */
function seriesOf(parts: readonly CurvePart[]): { series: Series[]; total: number } {
  const series: Series[] = [];
  let total = 0;
  for (const sharing of byState(parts)) {
    const state = read(sharing[0].metric[SOURCE]);
    total += state.labels;
    const names = clip(sharing.map(({ name }) => name).join(', '));
    const { metric } = sharing[0];
    const nameOf = classNamer(metric);
    for (let label = 0; label < state.labels && series.length < SHOWN.series; label++) {
      series.push({
        name: hasCurvePerColumn(metric) ? `${names}: label ${nameOf(label)}` : names,
        curve: state.curve(label, true),
        marked: sharing.slice(0, SHOWN.operatingPoints).flatMap(markOf),
      });
    }
  }
  return { series, total };
}

export function curveFigures(parts: readonly Part[], plotter: Plotter): Content {
  const { Plot } = plotter;
  const curveParts = partsLike<CurvePart['metric']>(parts, CurveMetric);
  if (curveParts.length === 0) return null;
  const { series, total } = seriesOf(curveParts);
  const drawn = series
    .filter(({ curve }) => hasBothClasses(curve))
    .map((each) => ({ ...each, ...trace(each.curve) }));
  const undrawn = series.filter(({ curve }) => !hasBothClasses(curve)).map(({ name }) => name);
  const thinned = drawn.filter((each) => each.total > 2 * each.points.length);
  const notes = [
    leftOut('the first', series.length, total, 'curves'),
    total === 0 && note('No data yet.'),
    undrawn.length > 0 &&
      note(`Not drawn, for lack of positive or negative labels: ${undrawn.join('; ')}.`),
    thinned.length > 0 &&
      note(
        `Thinned to the pixel from up to ${showNumber(Math.max(...thinned.map((each) => each.total)))} points a curve.`,
      ),
  ];
  const key = legend(drawn.map(({ name }) => name));

  const marksOf = (x: keyof TracePoint, y: keyof TracePoint, curve: 'linear' | 'step-before') =>
    drawn.map(({ points, marked }, i) => {
      const defined = points.filter((point) => !Number.isNaN(point[y]));
      // The first precision holds from a recall of 0, as in average precision.
      const line = y === 'precision' ? [{ ...defined[0], recall: 0 }, ...defined] : defined;
      return [
        drawn.length === 1
          ? Plot.areaY(line, { x, y2: y, y1: 0, curve, fill: COLORS[i], fillOpacity: 0.08 })
          : null,
        Plot.line(line, { x, y, curve, stroke: COLORS[i], strokeWidth: 2 }),
        Plot.dot(marked, { x, y, r: 4.5, fill: 'white', stroke: COLORS[i], strokeWidth: 2 }),
      ];
    });

  const chance = Plot.line([0, 1], { x: Plot.identity, y: Plot.identity, ...GUIDE });
  const prevalences = drawn.map(
    ({ curve }) => curve.positives / (curve.positives + curve.negatives),
  );
  const roc = unitSquare(plotter, 'False positive rate', 'True positive rate', [
    chance,
    marksOf('falsePositiveRate', 'recall', 'linear'),
  ]);
  const precisionRecall = unitSquare(plotter, 'Recall', 'Precision', [
    Plot.ruleY([...new Set(prevalences)], GUIDE),
    marksOf('recall', 'precision', 'step-before'),
  ]);
  return [
    figure('roc', 'ROC', roc, key, notes),
    figure('precision-recall', 'Precision and recall', precisionRecall, key, notes),
  ];
}
