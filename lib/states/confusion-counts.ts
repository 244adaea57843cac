import { refusal } from '../base/errors';
import { memoized } from '../base/memo';
import { SparseCells } from '../cells/sparse-cells';
import { createReducer, type Reducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { ANY_NUMBER, classIds } from '../input/domains';
import { byRow, rowLength, spansFirstAxis } from '../input/layout';
import type { Column, Tensor } from '../input/tensor';
import { Confusion } from './confusion';
import { type Plan, Table, type TableSpec } from './table';

export interface ConfusionSpec extends TableSpec {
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

function reducerFor(spec: ConfusionSpec, labelRows: boolean, predictionRows: boolean): Reducer {
  const { classes, ignoredLabel, threshold, skipInvalid } = spec;
  return createReducer(
    { kind: 'confusion', classes, labelRows, predictionRows, threshold, ignoredLabel },
    {
      labels: labelRows ? ANY_NUMBER : classIds(classes),
      predictions: predictionRows || threshold !== null ? ANY_NUMBER : classIds(classes),
      skipInvalid,
      watchNegativeLabels: false,
    },
  );
}

const reducersOf = memoized((_: ConfusionSpec): Reducer[] => []);

/** The weight of each pair of a true and a predicted class. */
export class ConfusionCounts extends Table<ConfusionSpec, SparseCells, Confusion> {
  constructor(spec: ConfusionSpec) {
    super(spec, new SparseCells(spec.classes ** 2));
  }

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

  protected plan(batch: Batch): Plan {
    const labelAxis = this.#axisOf(batch.yTrue, this.spec.form.sparseYTrue);
    const predictionAxis = this.#axisOf(batch.yPred, this.spec.form.sparseYPred);
    const reducers = reducersOf(this.spec);
    const form = (labelAxis === null ? 0 : 1) + (predictionAxis === null ? 0 : 2);
    reducers[form] ??= reducerFor(this.spec, labelAxis !== null, predictionAxis !== null);
    return { reducer: reducers[form], layout: byRow(batch, labelAxis, predictionAxis) };
  }

  at(group: number): Confusion {
    return new Confusion(this.spec.classes, this.cells.pairsOf(this.slotOf(group)));
  }
}
