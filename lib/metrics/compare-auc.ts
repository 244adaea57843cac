import { refusal } from '../base/errors';
import { confidence, readOptions, withDefault } from '../base/options';
import { forEachChunk } from '../cells/score-cells';
import { type Chunk, joinChunks } from '../cells/score-run';
import { twoSidedTail } from '../curves/normal';
import {
  type Bounds,
  normalInterval,
  UNKNOWN_INTERVAL,
  varianceOfMean,
} from '../curves/uncertainty';
import { reduce } from '../engine/reduce';
import { read, Store } from '../engine/store';
import { NO_KEYS } from '../input/batch';
import { type Input, type Labels, readLabels, readTensor } from '../input/read';
import { byScore, type ScoreReading } from '../input/score-layout';
import { Tensor } from '../input/tensor';
import { addon } from '../runtime/addon';
import { checkExactRows } from '../states/exact-room';
import { keeperOf } from '../states/kept-scores';
import { type ColumnMoments, Moments } from '../states/moments';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  scoreReadingOf,
} from './classification/label-options';

/** `lower` and `upper` are the confidence interval of the difference. */
export interface AUCComparison extends Bounds {
  aucA: number;
  aucB: number;
  /** `aucA - aucB`. */
  difference: number;
  /** Two-sided. NaN, as is the interval, if the models differ by the same amount on every row. */
  pValue: number;
}

const SCHEMA = { level: withDefault(confidence, 0.95), ...BINARY_LABEL_SCHEMA };

/** For the positives and then the negatives: the share of the other class that each outscores. */
function placements(yTrue: Tensor, scores: Input, name: string, reading: ScoreReading): Tensor[] {
  const batch = { yTrue, yPred: readTensor(scores, name), sampleWeight: undefined, keys: NO_KEYS };
  const layout = byScore(batch, reading, false);
  const reducer = keeperOf({ ...reading, fromLogits: false, skipInvalid: false });
  // Equal labels always give the same order of rows, so two models' scores stay paired.
  const chunks: Chunk[][] = [[], []];
  const jobs = yTrue.data.length > 0 ? [{ reducer, layout, grouping: undefined }] : [];
  for (const amounts of reduce(jobs))
    forEachChunk(amounts, (_, label, chunk) => chunks[1 - label].push(chunk));
  const missing = chunks.findIndex((each) => each.length === 0);
  if (missing >= 0) {
    const received = `no ${missing === 0 ? 'positive' : 'negative'} one`;
    throw refusal('ERR_VALUE', 'yTrue', 'labels of both classes', received);
  }
  const classes = chunks.map((each) => joinChunks(each).scores);
  return classes.map((own, i) => {
    const others = classes[1 - i].slice();
    const shares = new Float64Array(own.length);
    addon.sortScores(others, undefined);
    addon.placeScores(own, others, shares);
    return new Tensor(name, shares, [shares.length]);
  });
}

function momentsOf(a: Tensor, b: Tensor): ColumnMoments {
  const moments = new Store(new Moments({ skipInvalid: false, perColumn: false }));
  moments.add({ yTrue: a, yPred: b, sampleWeight: undefined, keys: NO_KEYS });
  return read(moments).column(0);
}

function varianceOfGap({
  squaredErrors,
  labelMean,
  predictionMean,
  weight,
}: ColumnMoments): number {
  return varianceOfMean(
    Math.max(0, squaredErrors - weight * (labelMean - predictionMean) ** 2),
    weight,
  );
}

/**
 * Whether the gap between two models' placements varies within a class. Rounding can hide that in
 * the variance, but not here: placements among `others` rows are multiples of `1 / (2 * others)`.
 */
function hasSpread({ data: a }: Tensor, { data: b }: Tensor, others: number): boolean {
  const gapAt = (i: number): number => Math.round(2 * others * (Number(a[i]) - Number(b[i])));
  const first = gapAt(0);
  return a.some((_, i) => gapAt(i) !== first);
}

/**
 * DeLong's paired test of whether two models' ROC AUCs on the same rows differ.
 *
 * @example
 * compareAUC([0, 0, 1, 1], [0.1, 0.2, 0.8, 0.9], [0.1, 0.6, 0.4, 0.9]).difference; // => 0.25
 */
export function compareAUC(
  yTrue: Labels,
  scoresA: Input,
  scoresB: Input,
  options?: { level?: number } & BinaryLabelOptions,
): AUCComparison {
  const { level, ...labelling } = readOptions('compareAUC', options, SCHEMA);
  const reading = scoreReadingOf(labelling, 'Pass one score for each label.');
  const labels = readLabels(yTrue, 'yTrue', scoresA).whole().rowMajor();
  checkExactRows(labels.data.length);
  const ofA = placements(labels, scoresA, 'scoresA', reading);
  const ofB = placements(labels, scoresB, 'scoresB', reading);
  const [positives, negatives] = ofA.map((shares, i) => momentsOf(shares, ofB[i]));

  const { labelMean: aucA, predictionMean: aucB } = positives;
  const difference = aucA - aucB;
  const variance = varianceOfGap(positives) + varianceOfGap(negatives);
  const isSpread = ofA.some((shares, i) => hasSpread(shares, ofB[i], ofA[1 - i].data.length));
  if (difference !== 0 && variance < Infinity && !isSpread)
    return { aucA, aucB, difference, ...UNKNOWN_INTERVAL, pValue: NaN };
  const pValue = difference === 0 ? 1 : twoSidedTail(difference / Math.sqrt(variance));
  return { aucA, aucB, difference, ...normalInterval(difference, variance, level, -1), pValue };
}
