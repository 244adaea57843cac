import { CalibrationError, type ReliabilityCurve } from '../../metrics/classification/calibration';
import { COLORS, figure, GUIDE, legend, note, unitSquare } from './figure';
import { leftOut, SHOWN } from './format';
import type { Content } from './html';
import { type Part, partsLike } from './outline';
import type { Plotter } from './plotter';

interface Bin {
  predicted: number;
  observed: number;
  weight: number;
}

/** The bins that hold data. Neighbours are pooled by weight if there are too many to draw. */
function binsOf({ meanPrediction, positiveRate, weight }: ReliabilityCurve): Bin[] {
  const pooled = Math.ceil(weight.length / SHOWN.bins);
  const bins: Bin[] = [];
  for (let start = 0; start < weight.length; start += pooled) {
    const weights = weight.subarray(start, start + pooled);
    const total = weights.reduce((sum, each) => sum + each, 0);
    const meanOf = (values: Float64Array): number =>
      weights.reduce((sum, each, i) => sum + (each / total) * values[start + i], 0);
    if (total > 0)
      bins.push({
        predicted: meanOf(meanPrediction),
        observed: meanOf(positiveRate),
        weight: total,
      });
  }
  return bins;
}

export function calibrationFigure(parts: readonly Part[], plotter: Plotter): Content {
  const { Plot } = plotter;
  const all = partsLike(parts, CalibrationError);
  if (all.length === 0) return null;
  const shown = all.slice(0, SHOWN.series);
  const curves = shown.map(({ metric }) => metric.reliabilityCurve());
  const series = curves.map(binsOf);
  const heaviest = Math.max(...series.flat().map((bin) => bin.weight));
  // Dots shrink as they multiply, so that they stay apart.
  const widest = Math.min(10, 120 / Math.max(...series.map((bins) => bins.length)) + 1);
  const r = (bin: Bin): number => widest * Math.sqrt(bin.weight / heaviest);
  const place = { x: 'predicted', y: 'observed' };
  const plot = unitSquare(plotter, 'Predicted probability', 'Share of positives', [
    Plot.line([0, 1], { x: Plot.identity, y: Plot.identity, ...GUIDE }),
    series.map((bins, i) => [
      Plot.line(bins, { ...place, stroke: COLORS[i], strokeWidth: 1.5 }),
      Plot.dot(bins, { ...place, r: { value: r, scale: null }, fill: COLORS[i] }),
    ]),
  ]);
  return figure(
    'calibration',
    'Calibration',
    plot,
    legend(shown.map(({ name }) => name)),
    note(series.flat().length > 0 ? 'A dot’s area is its bin’s weight.' : 'No data yet.'),
    curves.some(({ weight }) => weight.length > SHOWN.bins) &&
      note(`Neighbouring bins are pooled into at most ${SHOWN.bins}.`),
    leftOut('the first', shown.length, all.length, 'calibration curves'),
  );
}
