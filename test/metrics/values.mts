// Compiled by ../tf1/types.test.mjs, and never run.
import { AUC, drift, Max, Mean, MetricSet, Quantile, RowCount, Sum } from 'streamscore';
import { expectTypeOf } from 'vitest';

const y = [0, 1];

const plain: Mean = new Mean({ name: 'loss' }).updateState(y, y);
// @ts-expect-error Without `of` there is one input.
plain.updateState(y, y, y);
// @ts-expect-error With it there are two.
new Sum({ of: 'error' }).updateState(y);
Mean.fromConfig(plain.getConfig()).updateState(y);

const median = new Quantile({ of: 'absoluteError' }).updateState(y, y, y);
const tail = new Quantile({ q: [0.9, 0.99] }).updateState(y);
expectTypeOf(median.result()).toEqualTypeOf<number>();
expectTypeOf(tail.result()).toEqualTypeOf<number[]>();
expectTypeOf(drift(median, tail).psi).toEqualTypeOf<number>();

const ofPairs = new MetricSet({
  rows: new RowCount(),
  auc: new AUC(),
  top: new Max({ of: 'yPred' }),
});
// @ts-expect-error RowCount takes what the others do.
ofPairs.updateState(y, y, y).updateState(y);
const ofValues = new MetricSet({ rows: new RowCount(), mean: new Mean(), q: new Quantile() });
expectTypeOf(ofValues.updateState(y).result()).toEqualTypeOf<{
  rows: number;
  mean: number;
  q: number;
}>();
