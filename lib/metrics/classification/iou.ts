import { LIMITS } from '../../base/limits';
import {
  badOption,
  boolean,
  finite,
  flag,
  integerFrom,
  listOf,
  type Parsed,
  readOptions,
  withDefault,
} from '../../base/options';
import type { Confusion } from '../../states/confusion';
import { CLASS_IDS, ConfusionCounts } from '../../states/confusion-counts';
import { BUILT_IN_SCHEMA, type BuiltInOptions, skipsInvalid } from '../config';
import { Metric } from '../metric';
import { meanIoU } from './class-scores';
import {
  CLASSES_SCHEMA,
  type ClassesOptions,
  type MatrixConfig,
  MatrixMetric,
} from './matrix-metric';

export interface OneHotMeanIoUOptions extends ClassesOptions {
  /** Whether predictions are class ids instead of scores. True by default, but not for OneHot*. */
  sparseYPred?: boolean;
}

export interface MeanIoUOptions extends OneHotMeanIoUOptions {
  /** Whether labels are class ids instead of one-hot rows. Defaults to true. */
  sparseYTrue?: boolean;
}

export interface TargetClasses {
  /** The classes whose IoU is averaged. */
  targetClassIds: ArrayLike<number>;
}

const targetClassIds = listOf(integerFrom(0), LIMITS.classes);
const SPARSE = {
  ...CLASSES_SCHEMA,
  sparseYTrue: withDefault(boolean, true),
  sparseYPred: withDefault(boolean, true),
};
const ONE_HOT = { ...CLASSES_SCHEMA, sparseYPred: flag };

function checkTargets(targets: readonly number[] | undefined, classes: number): void {
  if (targets?.some((id) => id >= classes))
    throw badOption('targetClassIds', `class ids below ${classes}`, targets);
}

function iouOf({ seen }: Confusion, targets: readonly number[] | undefined): number {
  if (!targets) return meanIoU(seen);
  const byId = new Map(seen.map((each) => [each.id, each]));
  return meanIoU(targets.flatMap((id) => byId.get(id) ?? []));
}

type IoUConfig = MatrixConfig & { readonly targetClassIds?: number[] };

export abstract class IoUMetric extends MatrixMetric<number, IoUConfig> {
  constructor(config: IoUConfig) {
    super(config);
    checkTargets(config.targetClassIds, config.numClasses);
  }

  protected compute(state: Confusion): number {
    return iouOf(state, this.options.targetClassIds);
  }
}

/** Intersection over union, averaged over those target classes that appear. */
export class IoU extends IoUMetric {
  constructor(options: MeanIoUOptions & TargetClasses) {
    super(readOptions(new.target.name, options, { ...SPARSE, targetClassIds }));
  }
}

/** Intersection over union, averaged over all classes that appear. */
export class MeanIoU extends IoUMetric {
  constructor(options: MeanIoUOptions) {
    super(readOptions(new.target.name, options, SPARSE));
  }
}

/** `IoU` for one-hot labels. */
export class OneHotIoU extends IoUMetric {
  constructor(options: OneHotMeanIoUOptions & TargetClasses) {
    super(readOptions(new.target.name, options, { ...ONE_HOT, targetClassIds }));
  }
}

/** `MeanIoU` for one-hot labels. */
export class OneHotMeanIoU extends IoUMetric {
  constructor(options: OneHotMeanIoUOptions) {
    super(readOptions(new.target.name, options, ONE_HOT));
  }
}

export interface BinaryIoUOptions extends BuiltInOptions, Partial<TargetClasses> {
  /** A score that reaches this is class 1: unlike elsewhere, an equal one does. Defaults to 0.5. */
  threshold?: number;
}

const BINARY = {
  ...BUILT_IN_SCHEMA,
  targetClassIds: withDefault(targetClassIds, [0, 1]),
  threshold: withDefault(finite, 0.5),
};

/** `IoU` for labels of 0 and 1 and one score each. */
export class BinaryIoU extends Metric<number, Confusion, Parsed<typeof BINARY>> {
  constructor(options?: BinaryIoUOptions) {
    super(readOptions(new.target.name, options, BINARY));
    checkTargets(this.options.targetClassIds, 2);
  }

  protected initialState(): ConfusionCounts {
    const { threshold } = this.options;
    return new ConfusionCounts({
      classes: 2,
      ignoredLabel: null,
      threshold,
      form: CLASS_IDS,
      skipInvalid: skipsInvalid(this.options),
    });
  }

  protected compute(state: Confusion): number {
    return iouOf(state, this.options.targetClassIds);
  }
}
