// The options of each preset. One that is given holds for every member.
import { flag, positiveProportion, type Schema, withDefault } from '../base/options';
import { type CurveMode, curveMode } from '../metrics/classification/curve-metric';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  CLASS_SCHEMA,
  type ClassOptions,
  type FromLogits,
  fromLogits,
} from '../metrics/classification/label-options';
import { BUILT_IN_SCHEMA, type BuiltInOptions } from '../metrics/config';
import { RANKING as RANKED, type RankingOptions } from '../metrics/ranking/query-metric';
import { type QuantileMode, quantileMode } from '../metrics/values/quantile';

type Common = Pick<BuiltInOptions, 'onInvalid'>;

type Scored = {
  /** Of the curves. Defaults to `'sketch'`. */
  mode?: CurveMode | null;
};

type Thresholded = {
  /** Whether each score is a logit. */
  fromLogits?: boolean | null;
  /** A probability, also for logits. A score above it is a predicted positive. Defaults to 0.5. */
  threshold?: number | null;
};

export interface BinaryPresetOptions extends Common, BinaryLabelOptions, Scored, Thresholded {}

export interface ClassesPresetOptions extends Common, ClassOptions {}

export interface MulticlassPresetOptions extends ClassesPresetOptions, Scored {
  /** Whether the rows are logits, of which the metrics take a softmax. */
  fromLogits?: FromLogits | null;
}

export interface MultilabelPresetOptions
  extends Common,
    Pick<ClassOptions, 'classes'>,
    Scored,
    Thresholded {}

export interface RegressionPresetOptions extends Common {
  /** Of the quantiles. Defaults to `'sketch'`. */
  mode?: QuantileMode | null;
}

export interface RankingPresetOptions extends Common, Pick<RankingOptions, 'fromSortedIds'> {
  /** Only the best `k` items of a query count, for `mrr` too. Defaults to 10. */
  k?: number | null;
}

const { onInvalid } = BUILT_IN_SCHEMA;
const mode = curveMode('sketch');

const THRESHOLDED = {
  fromLogits: flag,
  threshold: withDefault(positiveProportion, 0.5),
};

export const BINARY = {
  ...BINARY_LABEL_SCHEMA,
  ...THRESHOLDED,
  mode,
  onInvalid,
} satisfies Schema<BinaryPresetOptions>;

export const CLASSES = { ...CLASS_SCHEMA, onInvalid } satisfies Schema<ClassesPresetOptions>;

export const MULTICLASS = {
  ...CLASSES,
  fromLogits,
  mode,
} satisfies Schema<MulticlassPresetOptions>;

export const MULTILABEL = {
  classes: CLASS_SCHEMA.classes,
  ...THRESHOLDED,
  mode,
  onInvalid,
} satisfies Schema<MultilabelPresetOptions>;

export const REGRESSION = {
  mode: quantileMode,
  onInvalid,
} satisfies Schema<RegressionPresetOptions>;

export const RANKING = {
  k: withDefault(RANKED.k, 10),
  fromSortedIds: flag,
  onInvalid,
} satisfies Schema<RankingPresetOptions>;
