// What `average` does to precision, recall and the F-scores.
import { LIMITS } from '../../base/limits';
import { badOption, integerFrom, oneOf, optional, type Parser } from '../../base/options';
import type { State } from '../../engine/state';
import { type ClassName, placeOf } from '../../input/class-names';
import { ANY_NUMBER, type Domain } from '../../input/domains';
import { type AllTotals, ClassCounts } from '../../states/class-counts';
import { SampleScores, type SampleSums } from '../../states/class-sums';
import { cutFor } from '../../states/thresholds';
import { type BuiltInOptions, skipsInvalid, undefinedAs } from '../config';
import { type Average, averaged, type ClassScore, orElse, quotient } from './class-scores';
import { classCountOf, labelSpecOf, type ScoreConfig } from './label-options';

/**
 * - `'binary'`: pools scores of any shape at a threshold.
 * - `'macro'`, `'weighted'`, `'micro'`: over the classes.
 * - `'samples'`: the mean of each row's own score.
 */
export type ScoreAverage = Average | 'binary' | 'samples';

export const scoreAverage = oneOf<ScoreAverage>('binary', 'micro', 'macro', 'weighted', 'samples');

/** For a class in which null, which asks for a list, is not the default. */
export const orBinary =
  <T>(parser: Parser<T>): Parser<T | 'binary' | null> =>
  (value, name) =>
    value === undefined ? 'binary' : value === null ? null : parser(value, name);

export const numClasses = optional(integerFrom(1, LIMITS.classes));

export interface AveragingConfig extends ScoreConfig, BuiltInOptions {
  readonly average?: ScoreAverage | null;
  readonly numClasses?: number | null;
  readonly topK?: number | null;
}

/** How a metric differs from its relatives. */
interface Scoring {
  /** As in `SampleSpec`. */
  readonly labelShare: number;
  readonly threshold: number | null;
  /** What scores have to be if they meet the threshold and are no logits. */
  readonly domain: Domain;
  /** Whether all the highest scores of a row are predicted, as in Keras's F-scores. */
  readonly predictsTies: boolean;
}

export function checkAveraging(config: AveragingConfig): void {
  const isBinary = config.average === 'binary';
  const misplaced = isBinary
    ? (['numClasses'] as const)
    : (['posLabel', 'topK', 'classId'] as const);
  for (const option of misplaced) {
    if ((config[option] ?? null) !== null)
      throw badOption(
        option,
        `set only with${isBinary ? 'out' : ''} average: 'binary'`,
        config[option],
      );
  }
  classCountOf(config);
}

export type Averaged = AllTotals | SampleSums;

export function averagingState(config: AveragingConfig, scoring: Scoring): State<Averaged> {
  const { threshold, labelShare } = scoring;
  const { fromLogits = false } = config;
  const count = classCountOf(config);
  const spec = {
    labels: labelSpecOf(config),
    cut: threshold === null ? null : cutFor(threshold, fromLogits === true ? 'logits' : 'reals'),
    scores: threshold === null || fromLogits ? ANY_NUMBER : scoring.domain,
    // A softmax changes no row's highest column.
    softmax: fromLogits === 'softmax' && threshold !== null,
    // Keras takes a row of zeros for no prediction, but a logit of 0 is like any other.
    tiesAbove: scoring.predictsTies && threshold === null ? (fromLogits ? -1 : 1e-9) : null,
    skipInvalid: skipsInvalid(config),
  };
  if (config.average === 'samples') return new SampleScores({ labelShare, ...spec });
  return ClassCounts.of({ extent: count === null ? undefined : [count], ...spec });
}

export function averagedResult(
  reading: Averaged,
  config: AveragingConfig,
  score: ClassScore,
): number | number[] {
  const standIn = undefinedAs(config);
  if ('defined' in reading)
    return orElse(
      quotient(reading.scores, standIn === 0 ? reading.weight : reading.defined),
      standIn,
    );
  const { classes, totals } = reading;
  if (!config.average) return totals.map((each) => orElse(score(each), standIn));
  const ignored: ClassName[] = [config.ignoreClass ?? []].flat();
  const counted =
    ignored.length === 0 ? totals : totals.filter((_, i) => placeOf(classes[i], ignored) < 0);
  return averaged(counted, score, config.average as Average, standIn);
}
