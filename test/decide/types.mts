// Compiled by ../tf1/types.test.mjs, and never run.
import {
  AUC,
  Compared,
  type Comparison,
  type Estimate,
  Mean,
  MetricSet,
  Recall,
  Resampled,
  RowCount,
  records,
  Sliced,
  Windowed,
} from 'streamscore';
import { expectTypeOf } from 'vitest';

const y = [0, 1];
const set = new MetricSet({
  rows: new RowCount(),
  auc: new AUC(),
  recall: new Recall({ thresholds: [0.5] }),
});
type Scores<Item> = { rows: number; auc: Item; recall: Item[] };

expectTypeOf(new Resampled(set).updateState(y, y).result()).toEqualTypeOf<Scores<Estimate>>();
expectTypeOf(new Compared(new Mean()).updateState(y, y).result()).toEqualTypeOf<Comparison>();

const outside = new Sliced(new Compared(set, { byUnit: true })).updateState('de', y, y, y, y, y);
expectTypeOf(outside.result().get('de')).toEqualTypeOf<Scores<Comparison> | undefined>();
const inside = new Resampled(new Windowed(new Sliced(set), { windowMs: 1, stepMs: 1 }));
expectTypeOf(inside.result().get('de')).toEqualTypeOf<Scores<Estimate> | undefined>();

expectTypeOf(records(inside)[0].value).toEqualTypeOf<number>();
expectTypeOf(records(outside)[0].pValue).toEqualTypeOf<number | undefined>();

// @ts-expect-error The candidate is missing.
new Compared(set).updateState(y, y);
// @ts-expect-error The units are missing.
new Resampled(set, { byUnit: true }).updateState(y, y);
