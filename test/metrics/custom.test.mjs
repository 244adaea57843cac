import { deserialize, MeanMetricWrapper, Metric, Precision } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';

/** The weight of each label whose prediction is further off than `margin`. */
class Misses extends Metric {
  initialState() {
    return new Map();
  }

  prepare({ yTrue, yPred, weightAt }) {
    const misses = new Map();
    for (const [i, label] of yTrue.data.entries()) {
      if (Number.isNaN(label)) throw new RangeError(`No label at ${i}`);
      if (Math.abs(label - yPred.data[i]) > (this.options.margin ?? 0))
        this.commit(misses, [[label, weightAt(i)]]);
    }
    return misses;
  }

  commit(state, update) {
    for (const [label, weight] of update) state.set(label, (state.get(label) ?? 0) + weight);
  }

  compute(state) {
    return Object.fromEntries(state);
  }
}

const missed = (options) => new Misses(options).updateState([1, 2, 2], [1, 0, 9]);

describe('a subclass of Metric', () => {
  test('reads its options and broadcast weights', () => {
    expect(missed({ margin: 3 }).result()).toEqual({ 2: 1 });
    expect(
      new Misses()
        .updateState(
          [
            [1, 2],
            [2, 3],
          ],
          [
            [0, 0],
            [0, 3],
          ],
          [10, 1],
        )
        .result(),
    ).toEqual({ 1: 10, 2: 11 });
  });

  test('has a name, a dtype and a config', () => {
    const metric = new Misses({ dtype: 'float32', margin: 0 }).updateState([1], [0], 0.1);
    expect(metric.getConfig()).toEqual({ name: 'misses', dtype: 'float32', margin: 0 });
    expect(metric.result()).toEqual({ 1: Math.fround(0.1) });
  });

  test('keeps its state when prepare throws', async () => {
    const metric = missed();
    expect(() => metric.updateState([5, NaN], [0, 0])).toThrow('No label at 1');
    await expect(metric.updateStateAsync([5, NaN], [0, 0])).rejects.toThrow(RangeError);
    expect(metric.result()).toEqual({ 2: 2 });
  });

  test('merges, clones and resets', () => {
    const metric = missed();
    expect(metric.clone().mergeState([metric, metric]).result()).toEqual({ 2: 6 });
    expect(() => metric.mergeState([missed(), missed({ margin: 3 })])).toThrow(
      refusal('ERR_MERGE', 'margin: 3'),
    );
    expect(metric.result()).toEqual({ 2: 2 });
    metric.resetState();
    expect(metric.result()).toEqual({});
  });

  test('is opened from bytes when its class is given', () => {
    const bytes = missed({ margin: 3 }).serialize();
    expect(() => deserialize(bytes)).toThrow(refusal('ERR_OPTION', 'classes'));
    expect(
      deserialize(bytes, { classes: [Misses] })
        .updateState([4, 5], [3, 0])
        .result(),
    ).toEqual({ 2: 1, 5: 1 });
  });

  test('is told which methods it lacks', () => {
    class Unfinished extends Metric {
      initialState() {
        return {};
      }
    }
    expect(() => new Unfinished().updateState([1], [1])).toThrow(refusal('ERR_OPTION', 'commit()'));
  });

  test('may extend a built-in class', () => {
    class FalseDiscoveryRate extends Precision {
      compute(state) {
        return 1 - super.compute(state);
      }
    }
    const metric = new FalseDiscoveryRate().updateState([1, 1, 1, 0], [1, 1, 1, 1]);
    expect([metric.name, metric.clone().result()]).toEqual(['false_discovery_rate', 0.25]);
  });
});

describe('MeanMetricWrapper', () => {
  const gap = (yTrue, yPred) => yPred.data.map((value, i) => value - yTrue.data[i]);

  test('needs its function to be opened from bytes', () => {
    const bytes = new MeanMetricWrapper(gap).updateState([1, 1], [2, 4]).serialize();
    expect(() => deserialize(bytes)).toThrow(refusal('ERR_OPTION', 'functions'));
    expect(deserialize(bytes, { functions: { gap } }).result()).toBe(2);
  });

  test('refuses what its function gives, and a merge with another function', () => {
    expect(() => new MeanMetricWrapper(() => undefined).updateState([1], [1])).toThrow(
      refusal('ERR_TYPE', 'fn()'),
    );
    expect(() => new MeanMetricWrapper(gap).mergeState([new MeanMetricWrapper(() => 1)])).toThrow(
      refusal('ERR_MERGE'),
    );
  });
});
