import { refusal } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, classIds } from '../input/domains';
import { byRow, rowLength, spansFirstAxis } from '../input/layout';
import type { Column, Tensor } from '../input/tensor';
import type { ClassTotals } from './class-sums';
import { type LeafSpec, LeafState, perSpec, type Staged } from './leaf';
import { PagedCounts } from './paged-counts';
import { Reducer } from './reducer';
import type { Commit } from './state';

export interface ConfusionSpec extends LeafSpec {
  readonly classes: number;
  readonly ignoredLabel: number | null;
  /** If set, a prediction is a score, and class 1 when it reaches this. */
  readonly threshold: number | null;
  readonly form: InputForm;
}

/** Whether each side holds class ids or rows along `axis`. Null lets the shape decide. */
export interface InputForm {
  readonly sparseYTrue: boolean | null;
  readonly sparseYPred: boolean | null;
  readonly axis: number;
}

export const CLASS_IDS: InputForm = { sparseYTrue: true, sparseYPred: true, axis: -1 };

function createReducer(spec: ConfusionSpec, labelRows: boolean, predictionRows: boolean): Reducer {
  const { classes, ignoredLabel, threshold, skipInvalid } = spec;
  return new Reducer(
    { kind: 'confusion', classes, labelRows, predictionRows, threshold, ignoredLabel },
    {
      labels: labelRows ? ANY_NUMBER : classIds(classes),
      predictions: predictionRows || threshold !== null ? ANY_NUMBER : classIds(classes),
      skipInvalid,
      watchNegativeLabels: false,
    },
  );
}

const reducersOf = perSpec((_: ConfusionSpec): Reducer[] => []);

/** The weight of each pair of a true and a predicted class. */
export class ConfusionCounts extends LeafState<ConfusionSpec> {
  #counts = new PagedCounts(this.spec.classes ** 2);

  override splits({ yTrue, yPred }: Batch<Column>): boolean {
    return [yTrue, yPred].every(
      ({ shape }) => shape.length < 2 || !spansFirstAxis(this.spec.form.axis, shape),
    );
  }

  /** The axis of a side's rows, or null if it holds ids. */
  #axisOf(tensor: Tensor, sparse: boolean | null): number | null {
    const { classes, form } = this.spec;
    if (
      sparse ??
      (tensor.shape.length < 2 || tensor.shape.at(form.axis) !== classes || classes === 1)
    )
      return null;
    if (rowLength(tensor, form.axis) === classes) return form.axis;
    throw refusal(
      'ERR_SHAPE',
      tensor.name,
      `rows of numClasses = ${classes} values along axis ${form.axis}`,
      tensor.showShape(),
    );
  }

  protected stageData(batch: Batch): Staged {
    const labelAxis = this.#axisOf(batch.yTrue, this.spec.form.sparseYTrue);
    const predictionAxis = this.#axisOf(batch.yPred, this.spec.form.sparseYPred);
    const reducers = reducersOf(this.spec);
    const form = (labelAxis === null ? 0 : 1) + (predictionAxis === null ? 0 : 2);
    reducers[form] ??= createReducer(this.spec, labelAxis !== null, predictionAxis !== null);
    const { pairs, skipped } = reducers[form].amounts(byRow(batch, labelAxis, predictionAxis));
    return { skipped, commit: () => this.#counts.addPairs(pairs) };
  }

  protected stageMergeData(other: this): Commit {
    return () => this.#counts.add(other.#counts);
  }

  protected resetData(): void {
    this.#counts = new PagedCounts(this.#counts.size);
  }

  protected saveData(): unknown {
    return this.#counts.save();
  }

  protected loadData(saved: unknown): void {
    this.#counts.load(saved);
  }

  /** Visits the cells that are not 0. */
  forEach(visit: (actual: number, predicted: number, weight: number) => void): void {
    const { classes } = this.spec;
    this.#counts.forEach((cell, weight) => {
      visit(Math.floor(cell / classes), cell % classes, weight);
    });
  }

  /** Rows are true classes and columns predicted ones. */
  matrix(): number[][] {
    const { classes } = this.spec;
    checkLimit('the number of classes in a listed matrix', classes, LIMITS.listedClasses);
    const matrix = Array.from({ length: classes }, () => new Array<number>(classes).fill(0));
    this.forEach((actual, predicted, weight) => {
      matrix[actual][predicted] = weight;
    });
    return matrix;
  }

  get totals(): ClassTotals[] {
    const totals = Array.from({ length: this.spec.classes }, () => ({
      truePositives: 0,
      predicted: 0,
      actual: 0,
    }));
    this.forEach((actual, predicted, weight) => {
      totals[actual].actual += weight;
      totals[predicted].predicted += weight;
      if (actual === predicted) totals[actual].truePositives = weight;
    });
    return totals;
  }
}
