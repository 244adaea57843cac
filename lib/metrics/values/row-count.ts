import { readOptions } from '../../base/options';
import { RowCounts } from '../../states/row-counts';
import { BUILT_IN_SCHEMA, type BuiltInOptions } from '../config';
import { Metric, type Values } from '../metric';

/**
 * The number of entries of the first axis, whatever their weights and values: rows that other
 * metrics mask or skip count too. Alone it reads only its first input. It joins any set.
 *
 * @example
 * const set = new MetricSet({ rows: new RowCount(), accuracy: new Accuracy() });
 * set.updateState(['cat', 'dog'], ['cat', 'cat'], [3, 1]).result(); // => { rows: 2, accuracy: 0.75 }
 */
export class RowCount extends Metric<number, number, BuiltInOptions, Values> {
  constructor(options?: BuiltInOptions) {
    super(readOptions(new.target.name, options, BUILT_IN_SCHEMA));
  }

  protected initialState(): RowCounts {
    return new RowCounts();
  }

  protected compute(rows: number): number {
    return rows;
  }
}
