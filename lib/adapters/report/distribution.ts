import { type Distribution, quantilesOf, sharesBetween } from '../../distributions/distribution';
import { read } from '../../engine/store';
import { SOURCE } from '../../metrics/metric';
import { type AnyQuantile, Quantile } from '../../metrics/values/quantile';
import { axis, COLORS, figure, note, SIZE } from './figure';
import { clip, leftOut, SHOWN, showNumber } from './format';
import type { Content } from './html';
import { byState, type Part, partsLike } from './outline';
import type { Plotter } from './plotter';

const BINS = 40;
/** The share at each end that is left out if it lies far away, so that the rest can be seen. */
const TAIL = 0.005;
const MOST_MARKS = 5;

const AXES: Record<string, string> = {
  yTrue: 'Label',
  yPred: 'Prediction',
  error: 'Prediction − label',
  absoluteError: 'Absolute error',
};

function rangeOf(distribution: Distribution): [low: number, high: number] {
  const [min, low, high, max] = quantilesOf(distribution, [0, TAIL, 1 - TAIL, 1]);
  const reach = high / 4 - low / 4 || Infinity;
  return [low - min > reach ? low : min, max - high > reach ? high : max];
}

/**
 * Bins of a round width, which is a power of two so that they take in whole buckets of a sketch.
 * Any other would draw stripes that the data does not have.
 */
function binsOf(distribution: Distribution, low: number, high: number) {
  const { values, boundsOf } = distribution;
  const size = Math.max(Math.abs(low), Math.abs(high));
  const bucket = 2 * (size - boundsOf(size).lower);
  const least = Math.max(high / BINS - low / BINS, bucket, size * 2 ** -50, 2 ** -1000);
  const width = 2 ** Math.ceil(Math.log2(low === high ? size / 16 || 1 : least));
  const first = Math.floor(low / width);
  const edges = Array.from({ length: Math.floor(high / width) - first + 2 }, (_, i) =>
    Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, (first + i) * width)),
  );
  // A bin includes its lower edge, as 0 is often both the least value and the commonest.
  const justBelow = edges.map((edge) => edge - Math.max(Math.abs(edge) * 2 ** -52, 2 ** -1074));
  const shares = sharesBetween(distribution, justBelow);
  return {
    bins: edges.slice(1).map((to, i) => ({ from: edges[i], to, share: shares[i + 1] })),
    outside: shares[0] + shares[edges.length],
    extremes: `${showNumber(values[0])} to ${showNumber(values[values.length - 1])}`,
  };
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(6))}%`;

function distributionFigure(sharing: readonly Part<AnyQuantile>[], { Plot, draw }: Plotter) {
  const title = `Distribution: ${clip(sharing.map(({ name }) => name).join(', '))}`;
  const distribution = read(sharing[0].metric[SOURCE]);
  if (distribution.values.length === 0) return figure('distribution', title, note('No data yet.'));

  const { bins, outside, extremes } = binsOf(distribution, ...rangeOf(distribution));
  const domain = [bins[0].from, bins[bins.length - 1].to];
  const all = [...new Set(sharing.flatMap(({ metric }) => metric.getConfig().q as number[]))];
  const qs = all.slice(0, MOST_MARKS).sort((a, b) => a - b);
  const marks = quantilesOf(distribution, qs).map((value, i) => ({ value, q: percent(qs[i]) }));
  const drawn = marks.filter(({ value }) => value >= domain[0] && value <= domain[1]);
  const label = AXES[`${sharing[0].metric.getConfig().of}`] ?? 'Value';
  const size = Math.max(...domain.map(Math.abs));
  const isTerse = size >= 1e5 || domain[1] - domain[0] < 1e-3;
  const plot = draw({
    ...SIZE,
    marginLeft: 58,
    ariaLabel: `Distribution of the ${label.toLowerCase()}`,
    x: {
      domain,
      ticks: isTerse || size >= 1e3 ? 3 : 4,
      tickFormat: isTerse ? '~e' : undefined,
      ...axis(label),
    },
    y: { ticks: 5, grid: true, tickFormat: '~%', insetTop: 14 * drawn.length, ...axis('Share') },
    marks: [
      Plot.rectY(bins, { x1: 'from', x2: 'to', y: 'share', fill: COLORS[0], insetLeft: 0.5 }),
      Plot.ruleX(drawn, { x: 'value', stroke: COLORS[1], strokeWidth: 1.5 }),
      drawn.map((mark, i) => {
        const isAtRight = mark.value > domain[0] / 2 + domain[1] / 2;
        return Plot.text([mark], {
          x: 'value',
          text: 'q',
          frameAnchor: 'top',
          textAnchor: isAtRight ? 'end' : 'start',
          dx: isAtRight ? -4 : 4,
          dy: 14 * i,
        });
      }),
    ],
  });
  return figure(
    'distribution',
    title,
    plot,
    note(marks.map(({ q, value }) => `${q}: ${showNumber(value)}`).join(' · ')),
    note(
      `Values run from ${extremes}.` +
        (outside > 0
          ? ` The farthest ${Number((100 * outside).toPrecision(2))}% are not drawn.`
          : ''),
    ),
    leftOut('the first', qs.length, all.length, 'quantiles'),
  );
}

/** A histogram for each state, with the quantiles of all the members that share it. */
export function distributionFigures(parts: readonly Part[], plotter: Plotter): Content {
  const all = byState(partsLike<AnyQuantile>(parts, Quantile));
  return [
    all.slice(0, SHOWN.distributions).map((sharing) => distributionFigure(sharing, plotter)),
    leftOut('the first', SHOWN.distributions, all.length, 'distributions'),
  ];
}
