import * as contrib from 'streamscore/contrib';
import * as v1 from 'streamscore/v1';
import { beforeEach, describe, expect, test } from 'vitest';
import { refusal } from '../support/expect.mjs';
import { runModule } from '../support/process.mjs';
import { once } from './cases.mjs';

const counter = (options) => contrib.count([7], options);
const valuesOf = (...pairs) => pairs.map(([value]) => value());

beforeEach(v1.reset_default_graph);

describe('collections', () => {
  test('are shared by both entry points, in order, each op once', () => {
    const [first] = counter({ metrics_collections: ['a', 'b', 'a'] });
    const [second] = v1.mean([1], { metrics_collections: ['a'] });
    contrib.get_collection('a').pop();
    expect(['a', 'b', 'c'].map(contrib.get_collection)).toEqual([[first, second], [first], []]);
    expect(() => v1.get_collection(1)).toThrow(refusal('ERR_OPTION', 'name'));
  });

  test('gain nothing from a refused call', () => {
    expect(() => v1.auc([0], [0, 1], { metrics_collections: ['a'] })).toThrow(refusal('ERR_SHAPE'));
    expect(v1.get_collection('a')).toEqual([]);
  });

  test('are emptied by reset_default_graph, and the metrics go on', () => {
    const ops = counter({ updates_collections: ['a'] });
    v1.get_collection('a')[0]();
    contrib.reset_default_graph();
    expect([v1.get_collection('a'), once(ops)]).toEqual([[], 2]);
  });
});

describe('resetting', () => {
  test('reset() empties one metric, and a name shares nothing', () => {
    const pairs = [counter({ name: 'n' }), counter({ name: 'n' })];
    pairs.forEach(once);
    pairs[0].reset();
    expect(pairs.map(once)).toEqual([1, 2]);
  });

  test('an initializer resets the metrics made before it, each time it runs', () => {
    const early = counter();
    const resetEarly = v1.local_variables_initializer();
    const late = counter();
    const resetBoth = contrib.local_variables_initializer();
    expect([early, late].map(once)).toEqual([1, 1]);
    resetEarly();
    expect([early, late].map(once)).toEqual([1, 2]);
    resetBoth();
    resetEarly();
    expect(valuesOf(early, late)).toEqual([0, 0]);
    expect([early, late].map(once)).toEqual([1, 1]);
    resetEarly();
    resetBoth();
    expect([early, late].map(once)).toEqual([1, 1]);
  });

  test('frees the shape of mean_tensor and streaming_concat', () => {
    let batch = [[1, 2]];
    const pairs = [v1.mean_tensor(() => batch), contrib.streaming_concat(() => batch)];
    pairs.forEach(once);
    batch = [[1, 2, 3]];
    for (const [, update] of pairs) expect(update).toThrow(refusal('ERR_SHAPE', 'values'));
    v1.local_variables_initializer()();
    expect(valuesOf(...pairs).map(({ shape }) => shape)).toEqual([[0], [0]]);
    expect(pairs.map((pair) => once(pair).shape)).toEqual([
      [1, 3],
      [1, 3],
    ]);
  });
});

test('nothing but a collection keeps a metric alive', () => {
  const { stdout, stderr } = runModule(
    `import { setImmediate } from 'node:timers/promises';
    import { auc, local_variables_initializer, reset_default_graph } from 'streamscore/v1';
    function make(options) {
      const data = Float32Array.of(0, 1);
      const [value, update] = auc(data, data, options);
      update();
      return [data, value, update].map((each) => new WeakRef(each));
    }
    const metrics = [make(), make({ updates_collections: ['kept'] })];
    const initialize = local_variables_initializer();
    async function report() {
      initialize();
      await setImmediate();
      gc();
      console.log(metrics.map((parts) => parts.some((part) => part.deref())).join());
    }
    await report();
    reset_default_graph();
    await report();`,
    { flags: ['--expose-gc'] },
  );
  expect(stdout, stderr).toBe('false,true\nfalse,false\n');
});

describe('deprecation', () => {
  const MOVED = `true_positives false_positives true_negatives false_negatives mean mean_tensor
    accuracy precision recall auc precision_at_thresholds recall_at_thresholds mean_absolute_error
    mean_squared_error root_mean_squared_error`.split(/\s+/);
  const REPLACEMENTS = [
    ...MOVED.map((name) => [`streaming_${name}`, name]),
    ['streaming_recall_at_k', 'streaming_sparse_recall_at_k'],
    ['sparse_precision_at_k', 'precision_at_k'],
    ['sparse_average_precision_at_k', 'average_precision_at_k'],
  ];
  // A function warns before it looks at its arguments.
  const CALL_ALL_TWICE = `
    import contrib from 'streamscore/contrib';
    import v1 from 'streamscore/v1';
    for (const fn of [contrib, v1, contrib, v1].flatMap(Object.values)) {
      try {
        fn();
      } catch (error) {
        if (error.name !== 'ValueError') throw error;
      }
    }`;

  test('each deprecated function, and no other, warns once and names its replacement', () => {
    const { stderr } = runModule(CALL_ALL_TWICE);
    const warnings = stderr.matchAll(/DeprecationWarning: (\w+) is deprecated\. Use (\w+)/g);
    expect(Array.from(warnings, (match) => match.slice(1)).sort()).toEqual(REPLACEMENTS.sort());
  });

  test("obeys Node's flags", () => {
    const quiet = runModule(CALL_ALL_TWICE, { flags: ['--no-deprecation'] });
    expect(quiet).toMatchObject({ status: 0, stderr: '' });
    const strict = runModule(CALL_ALL_TWICE, { flags: ['--throw-deprecation'] });
    expect(strict).toMatchObject({ status: 1, stderr: expect.stringContaining('is deprecated') });
  });
});
