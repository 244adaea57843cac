import { previousFloat32 } from '../../base/float32';
import { boolean, finite, flag, optional, readOptions, withDefault } from '../../base/options';
import { bookOf, type ClassName } from '../../input/class-names';
import { canonical } from '../../input/integers';
import type { Confusion } from '../../states/confusion';
import type { ConfusionSpec } from '../../states/confusion-counts';
import { BUILT_IN_SCHEMA, type BuiltInOptions, undefinedAs } from '../config';
import { meanIoU, orElse } from './class-scores';
import {
  BINARY_LABEL_SCHEMA,
  type BinaryLabelOptions,
  classNames,
  columnOf,
} from './label-options';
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
  targetClassIds: ArrayLike<ClassName>;
}

const targetClassIds = classNames;
const SPARSE = {
  ...CLASSES_SCHEMA,
  sparseYTrue: withDefault(boolean, true),
  sparseYPred: withDefault(boolean, true),
};
const ONE_HOT = { ...CLASSES_SCHEMA, sparseYPred: flag };

type IoUConfig = MatrixConfig & { readonly targetClassIds?: ClassName[] };

export abstract class IoUMetric extends MatrixMetric<number, IoUConfig> {
  constructor(config: IoUConfig) {
    super(config);
    const { targetClassIds: targets = [], classes, threshold = null, posLabel = null } = config;
    const count = threshold === null && posLabel === null ? this.options.numClasses : 2;
    for (const name of count ? targets : []) columnOf(name, classes, 'targetClassIds', count ?? 0);
  }

  protected compute(state: Confusion): number {
    const { seen } = state;
    const { targetClassIds: names } = this.options;
    const book = names && bookOf(seen.map(({ id }) => state.nameOf(id)));
    const targets = names?.flatMap((name) => seen[book?.find(canonical(name)) ?? -1] ?? []);
    return orElse(meanIoU(targets ?? seen), undefinedAs(this.options));
  }
}

/**
 * Intersection over union, averaged over those target classes that appear.
 *
 * @example
 * new IoU({ targetClassIds: [1] }).updateState([0, 1, 1], [0, 1, 0]).result(); // => 0.5
 */
export class IoU extends IoUMetric {
  constructor(options: MeanIoUOptions & TargetClasses) {
    super(readOptions(new.target.name, options, { ...SPARSE, targetClassIds }));
  }
}

/**
 * Intersection over union, averaged over all classes that appear.
 *
 * @example
 * new MeanIoU({ numClasses: 3, ignoreClass: 255 }).updateState([0, 1, 1, 255], [0, 1, 0, 2]).result(); // => 0.5
 */
export class MeanIoU extends IoUMetric {
  constructor(options?: MeanIoUOptions) {
    super(readOptions(new.target.name, options, SPARSE));
  }
}

/**
 * `IoU` for rows of scores, against one-hot rows or classes.
 *
 * @example
 * new OneHotIoU({ targetClassIds: [1] }).updateState([[0, 1]], [[0.2, 0.8]]).result(); // => 1
 */
export class OneHotIoU extends IoUMetric {
  constructor(options: OneHotMeanIoUOptions & TargetClasses) {
    super(readOptions(new.target.name, options, { ...ONE_HOT, targetClassIds }));
  }
}

/**
 * `MeanIoU` for rows of scores, against one-hot rows or classes.
 *
 * @example
 * new OneHotMeanIoU().updateState([[0, 1], [1, 0]], [[0.2, 0.8], [0.4, 0.6]]).result(); // => 0.25
 */
export class OneHotMeanIoU extends IoUMetric {
  constructor(options?: OneHotMeanIoUOptions) {
    super(readOptions(new.target.name, options, ONE_HOT));
  }
}

export interface BinaryIoUOptions
  extends BuiltInOptions,
    BinaryLabelOptions,
    Partial<TargetClasses> {
  /** A score that reaches this is class 1: unlike elsewhere, an equal one does. Defaults to 0.5. */
  threshold?: number;
}

const BINARY = {
  ...BUILT_IN_SCHEMA,
  ...BINARY_LABEL_SCHEMA,
  targetClassIds: optional(targetClassIds),
  threshold: withDefault(finite, 0.5),
};

/**
 * `IoU` for two classes and one score a label. By default both classes are targets.
 *
 * @example
 * new BinaryIoU({ targetClassIds: [1] }).updateState([0, 1, 1], [0.1, 0.5, 0.4]).result(); // => 0.5
 */
export class BinaryIoU extends IoUMetric {
  constructor(options?: BinaryIoUOptions) {
    const config = readOptions(new.target.name, options, BINARY);
    super({ ...config, targetClassIds: config.targetClassIds ?? config.classes ?? [0, 1] });
  }

  protected override matrixSpec(usual: ConfusionSpec): ConfusionSpec {
    const { scores } = usual;
    return { ...usual, scores: scores && { ...scores, cut: previousFloat32(scores.cut) } };
  }
}
