// Compiled by ../tf1/types.test.mjs, and never run.
import type { RecordBatch } from 'apache-arrow';
import {
  type AnySliceName,
  AUC,
  evaluate,
  Mean,
  MetricSet,
  Precision,
  Sliced,
  type SliceKey,
  type SliceResults,
  Windowed,
} from 'streamscore';
import { expectTypeOf } from 'vitest';

const y = [0, 1];
const window = { windowMs: 10, stepMs: 1 };
type Scores = { auc: number; precision: number[] };
type ByKey<Result> = SliceResults<Result>;

const set = new MetricSet({ auc: new AUC(), precision: new Precision({ thresholds: [0.5] }) });
expectTypeOf(set.updateState(y, y).result()).toEqualTypeOf<Scores>();
expectTypeOf(set.get('auc').curve().recall).toExtend<Float64Array>();
// @ts-expect-error There is no such member.
set.result().recall;
// @ts-expect-error There is no such member.
set.get('recall');
// @ts-expect-error A member is a metric.
new MetricSet({ auc: 1 });

const nested = new Windowed(new Sliced(new Sliced(set)), window);
expectTypeOf(nested.updateStateAt(5, 'de', [1, 2], y, y, 2).result()).toEqualTypeOf<
  ByKey<ByKey<Scores>>
>();
nested.current().get('de')?.get(Sliced.OVERFLOW)?.get('auc').bounds();
await nested.updateStateAsync('de', 1n, y, y, null, { signal: AbortSignal.abort() });
// @ts-expect-error Each Sliced takes keys.
nested.updateState('de', y, y);
nested.updateState(true, [null, 1], y, y).result().get(true)?.get(Sliced.MISSING);
// @ts-expect-error Keys cannot be left out.
nested.updateState(undefined, 1, y, y);
// Programs that know only strings, integers and the overflow still compile.
const known: Map<SliceKey | typeof Sliced.OVERFLOW, unknown> = nested.result();
for (const [key] of nested.result()) if (key !== Sliced.OVERFLOW) known.get(`${key}`);
const all: Map<AnySliceName, unknown> = nested.result();
for (const [key] of all) if (key === true || key === Sliced.MISSING) all.get(key);
// @ts-expect-error A window needs its step.
new Windowed(set, { windowMs: 10 });

const mixed = new MetricSet({ all: new AUC(), each: new Sliced(new AUC()) });
expectTypeOf(mixed.updateState('de', y, y).result().each).toEqualTypeOf<ByKey<number>>();
// @ts-expect-error One member needs keys.
mixed.updateState(y, y);

const means = new Sliced(new Mean()).updateState('de', y, 2);
// @ts-expect-error A mean takes one input.
means.updateState('de', y, y, 2);

declare const recordBatches: AsyncIterable<RecordBatch>;
declare const stream: ReadableStream<{ yTrue: number[]; yPred: Float32Array }>;
expectTypeOf(await evaluate(set, [{ yTrue: y, yPred: y }])).toEqualTypeOf<Scores>();
await evaluate(set, recordBatches);
await evaluate(set, stream, { onProgress: ({ rows }) => expectTypeOf(rows).toBeNumber() });
// @ts-expect-error A batch has other names for these.
await evaluate(set, [{ labels: y, predictions: y }]);
