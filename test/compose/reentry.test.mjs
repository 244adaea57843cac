// A user's function runs in the middle of an update, and may call the library.
import { MeanMetricWrapper, MetricSet, Sliced, Sum } from 'streamscore';
import { expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';

/** Has one slice, and calls `act` with itself during the update that `add` makes. */
function calling(act) {
  let next;
  const fn = (_, yPred) => {
    const own = next;
    next = undefined;
    own?.(metric);
    return yPred.data;
  };
  const metric = new Sliced(new MetricSet({ mean: new MeanMetricWrapper(fn) }));
  metric.updateState('first', [0], [1]);
  const add = () => {
    next = act;
    return metric.updateState('second', [0], [2]);
  };
  return { metric, add };
}

const means = (metric) => Array.from(metric.result(), ([key, { mean }]) => [key, mean]);

test.each(
  Object.entries({
    update: (metric) => metric.updateState('third', [0], [3]),
    merge: (metric) => metric.mergeState([metric.clone()]),
    reset: (metric) => metric.resetState(),
  }),
)('it cannot %s the metric that called it', (_, act) => {
  const { metric, add } = calling(act);
  const before = metric.serialize();
  expect(add).toThrow(refusal('ERR_OPTION', 'inside its own update'));
  expect(metric.serialize()).toEqual(before);
  expect(metric.updateState('fourth', [0], [4]).keys()).toEqual(['first', 'fourth']);
});

test('it may read that metric, and change another', () => {
  const other = new Sliced(new Sum());
  const { add } = calling((metric) => other.updateState(metric.keys(), [7]).result());
  expect(means(add())).toEqual([
    ['first', 1],
    ['second', 2],
  ]);
  expect([...other.result()]).toEqual([['first', 7]]);
});
