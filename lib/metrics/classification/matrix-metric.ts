import { checkLimit, LIMITS } from '../../base/limits';
import { axis, badOption, finite, optional, type Parsed, type Schema } from '../../base/options';
import type { State } from '../../engine/state';
import { read } from '../../engine/store';
import { type ClassName, placeOf } from '../../input/class-names';
import { ANY_NUMBER, PROBABILITIES } from '../../input/domains';
import type { Confusion } from '../../states/confusion';
import type { ConfusionSpec } from '../../states/confusion-counts';
import { type BinaryScores, CLASS_IDS } from '../../states/confusion-layout';
import { pairTableFor } from '../../states/found-classes';
import { cutFor } from '../../states/thresholds';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid, undefinedAs } from '../config';
import { Metric, SOURCE } from '../metric';
import { numClasses } from './averaging';
import {
  type Average,
  averaged,
  type ClassScore,
  fBetaOf,
  iouOf,
  orElse,
  pooled,
  precisionOf,
  recallOf,
} from './class-scores';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  classCountOf,
  type FromLogits,
  fromLogits,
  keepOwnClasses,
  type LabelConfig,
  labelSpecOf,
} from './label-options';

export interface ClassesOptions extends BuiltInOptions, BinaryLabelOptions {
  /**
   * Without this or `classes`, rows of scores fix the classes by their width, and otherwise they are
   * those seen so far, sorted.
   */
  numClasses?: number | null;
  /** The axis of the classes, where an input holds rows of scores. Defaults to -1, the last. */
  axis?: number;
  /** Makes the predictions binary scores, positive above it. With `posLabel` it defaults to 0.5. */
  threshold?: number | null;
  /** Whether the scores are logits. The threshold remains a probability. */
  fromLogits?: FromLogits;
}

export const CLASSES_SCHEMA = {
  ...BUILT_IN_SCHEMA,
  ...BINARY_LABEL_SCHEMA,
  numClasses,
  axis,
  threshold: optional(finite),
  fromLogits,
} satisfies Schema<ClassesOptions>;

export type MatrixConfig = BuiltInOptions &
  Partial<Parsed<typeof CLASSES_SCHEMA>> & {
    readonly sparseYTrue?: boolean | null;
    readonly sparseYPred?: boolean | null;
  };

export interface ClassScores<T> {
  precision: T;
  recall: T;
  f1: T;
}

/**
 * The lists have one entry a class. The averages leave out a class that is ignored, or that is
 * neither a label nor a prediction.
 */
export interface ClassificationReport extends ClassScores<number[]> {
  classes: ClassName[];
  iou: number[];
  /** The weight of each class among the labels. */
  support: number[];
  accuracy: number;
  macro: ClassScores<number>;
  weighted: ClassScores<number>;
}

/**
 * What a score has to be, and the float32 that it must pass. Beside `posLabel` a number could be
 * meant as a class, so it must then be a probability if the threshold looks like one.
 */
export function binaryScores(
  threshold: number,
  config: LabelConfig & { fromLogits?: FromLogits },
): BinaryScores {
  if (config.fromLogits === 'softmax')
    throw badOption(
      'fromLogits',
      'true or false, with one score for each label',
      config.fromLogits,
    );
  if (config.fromLogits) return { cut: cutFor(threshold, 'logits'), domain: ANY_NUMBER };
  const isProbability = (config.posLabel ?? null) !== null && threshold > 0 && threshold <= 1;
  return { cut: Math.fround(threshold), domain: isProbability ? PROBABILITIES : ANY_NUMBER };
}

/** Without the option `sparseYTrue`, labels are one-hot. */
function specOf(config: MatrixConfig): ConfusionSpec {
  const { sparseYTrue = false, sparseYPred = null, threshold = null, posLabel = null } = config;
  const classes = classCountOf(config);
  checkLimit('the number of classes', classes ?? 0, LIMITS.classes);
  const common = { labels: labelSpecOf(config), skipInvalid: skipsInvalid(config) };
  if (threshold === null && posLabel === null) {
    const form = {
      sparseYTrue,
      sparseYPred,
      axis: config.axis ?? -1,
      advice: 'For one score a label, set threshold.',
      rowsAdvice: 'For rows of scores, set sparseYPred: false.',
    };
    return { classes, scores: null, form, ...common };
  }
  if ((classes ?? 2) !== 2)
    throw badOption('the classes', 'two, with threshold or posLabel', classes);
  return { classes: 2, scores: binaryScores(threshold ?? 0.5, config), form: CLASS_IDS, ...common };
}

/** A function of the confusion matrix. */
export abstract class MatrixMetric<
  Result,
  Config extends MatrixConfig = MatrixConfig,
> extends Metric<Result, Confusion, Config> {
  constructor(config: Config) {
    super({
      ...config,
      ...(config.classes && 'numClasses' in config && { numClasses: classCountOf(config) }),
    });
    specOf(config);
  }

  protected initialState(): State<Confusion> {
    return pairTableFor(this.matrixSpec(specOf(this.options)));
  }

  protected matrixSpec(usual: ConfusionSpec): ConfusionSpec {
    return usual;
  }

  /** In the order of the matrix's rows and columns. */
  get classes(): ClassName[] {
    return read(this[SOURCE]).names;
  }

  set classes(own: unknown) {
    keepOwnClasses(this, own);
  }

  /** Precision, recall, F1 and IoU for each class, and their averages. */
  report(): ClassificationReport {
    const { names, totals, seen } = read(this[SOURCE]);
    const standIn = undefinedAs(this.options);
    const { ignored } = labelSpecOf(this.options);
    const counted = seen.filter(({ id }) => placeOf(names[id], ignored) < 0);
    const f1 = fBetaOf(1);
    const listOf = (score: ClassScore): number[] =>
      totals.map((each) => orElse(score(each), standIn));
    const averages = (average: Average): ClassScores<number> => ({
      precision: averaged(counted, precisionOf, average, standIn),
      recall: averaged(counted, recallOf, average, standIn),
      f1: averaged(counted, f1, average, standIn),
    });
    return {
      classes: names,
      precision: listOf(precisionOf),
      recall: listOf(recallOf),
      f1: listOf(f1),
      iou: listOf(iouOf),
      support: totals.map((each) => each.actual),
      accuracy: orElse(recallOf(pooled(seen)), standIn),
      macro: averages('macro'),
      weighted: averages('weighted'),
    };
  }
}
