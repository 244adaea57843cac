import type { Reduction } from '../../binding';
import { refusal } from '../base/errors';
import { listOfLength } from '../base/lists';
import { memoized } from '../base/memo';
import { DenseCells, PLAIN } from '../cells/dense-cells';
import { createReducer, type Reducer } from '../engine/reducer';
import type { Batch } from '../input/batch';
import { byClassRow } from '../input/class-rows';
import type { Domain } from '../input/domains';
import type { LabelSpec } from '../input/labels';
import { holdsIdsOfRows, type Layout, weightsFor } from '../input/layout';
import { withRowSoftmax } from '../input/score-layout';
import { isAmount } from '../serial/saved';
import { DenseTable } from './dense-table';
import type { Plan, TableSpec } from './table';

/** The weighted counts behind one class's precision and recall. */
export interface ClassTotals {
  truePositives: number;
  predicted: number;
  actual: number;
}

/** Which columns a row of scores predicts. */
export interface ClassSumsSpec extends TableSpec {
  readonly labels: LabelSpec;
  /** Each whose float32 is above this. Null predicts the highest. */
  readonly cut: number | null;
  readonly scores: Domain;
  /** Whether rows are normalised before they meet the cut. */
  readonly softmax: boolean;
  /**
   * With rows of labels, whether every highest score is predicted, if its size is above this, as in
   * Keras's F-scores. Null predicts the first alone.
   */
  readonly tiesAbove: number | null;
}

const TRUTHS: Domain = {
  low: 0,
  high: 1,
  expected: 'from 0 to 1, in a row of labels',
  advice: 'Pass class ids as a flat list, with one predicted class or one row of scores for each.',
};

function reducerFor(spec: ClassSumsSpec, hasIds: boolean, labelShare?: number): Reducer {
  const { cut, tiesAbove, scores, skipInvalid } = spec;
  const rule: Pick<Reduction & { kind: 'classSums' }, 'choice' | 'threshold'> =
    cut !== null
      ? { choice: 'above', threshold: cut }
      : hasIds || tiesAbove === null
        ? { choice: 'firstHighest' }
        : { choice: 'allHighest', threshold: tiesAbove };
  return createReducer(
    { kind: 'classSums', ...rule, labelShare },
    { labels: TRUTHS, predictions: scores, skipInvalid },
  );
}

const reducersOf = memoized((_: ClassSumsSpec): Reducer[] => []);

function planRows(batch: Batch, spec: ClassSumsSpec, labelShare?: number): Plan {
  const { yPred } = batch;
  let layout = byClassRow(batch, spec.labels, -1);
  const { columns } = layout;
  if (columns === 1 && (spec.cut === null || spec.softmax)) {
    const advice =
      "A lone score is always the highest of its row. For one score a label, set average: 'binary'.";
    throw refusal(
      'ERR_SHAPE',
      yPred.name,
      'rows of at least two scores',
      yPred.showShape(),
      advice,
    );
  }
  if (spec.softmax) layout = withRowSoftmax(layout);
  const hasIds = holdsIdsOfRows(batch);
  const reducers = reducersOf(spec);
  reducers[+hasIds] ??= reducerFor(spec, hasIds, labelShare);
  return { reducer: reducers[+hasIds], layout };
}

/** Totals for each column of rows of scores. */
export class ClassSums extends DenseTable<ClassSumsSpec, ClassTotals[]> {
  constructor(spec: ClassSumsSpec) {
    // Format 1 allowed labels below 0.
    super(spec, new DenseCells(3, PLAIN, (value) => !Number.isNaN(value)));
  }

  protected override get extentRank(): number {
    return 1;
  }

  protected plan(batch: Batch): Plan {
    const { sampleWeight, yPred } = batch;
    const isByElement =
      sampleWeight?.shape.length === yPred.shape.length && sampleWeight.shape.at(-1) !== 1;
    const { reducer, layout } = planRows(
      isByElement ? { ...batch, sampleWeight: undefined } : batch,
      this.spec,
    );
    const weighed: Layout = isByElement
      ? { ...layout, batch, sideInput: weightsFor(sampleWeight, yPred.shape) }
      : layout;
    return { reducer, layout: weighed, extent: [layout.columns] };
  }

  widthOf(group: number): number | undefined {
    return this.extentOf(group)?.[0];
  }

  at(group: number): ClassTotals[] {
    return listOfLength(this.widthOf(group) ?? 0, (column) => {
      const cell = (nth: number): number => this.cells.get(this.slotOf(group, column), nth);
      return { truePositives: cell(0), predicted: cell(1), actual: cell(2) };
    });
  }
}

export interface SampleSpec extends ClassSumsSpec {
  /** In a row's score, the labels' share of the denominator. The predictions have the rest. */
  readonly labelShare: number;
}

export interface SampleSums {
  readonly scores: number;
  /** The weight of the rows whose score is not 0 / 0, and of all. */
  readonly defined: number;
  readonly weight: number;
}

/** The sum of each row's own precision, recall or F-score. */
export class SampleScores extends DenseTable<SampleSpec, SampleSums> {
  constructor(spec: SampleSpec) {
    super(spec, new DenseCells(3, PLAIN, isAmount));
  }

  protected plan(batch: Batch): Plan {
    return planRows(batch, this.spec, this.spec.labelShare);
  }

  at(group: number): SampleSums {
    const [scores, defined, weight] = this.cells.of(this.slotOf(group));
    return { scores, defined, weight };
  }
}
