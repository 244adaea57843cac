import { deserialize, Recall } from 'streamscore';
import { describe, test } from 'vitest';
import { expectClose } from '../support/expect.mjs';
import { keysOf, WRAPPINGS } from '../support/naive/wrappers.mjs';
import { sum } from '../support/tensors.mjs';
import { Tally } from './members.mjs';

class MissRate extends Recall {
  result() {
    return 1 - super.result();
  }
}

class Average extends Tally {
  result() {
    const { total, rows } = super.result();
    return total / rows;
  }
}

const SCORES = [0.75, 0.25, 0.25, 0.25, 1, 0.5];
const ROWS = SCORES.map((score, i) => ({ score, step: 0, keys: [i < 4 ? 'a' : 'b', i % 2] }));
const meanOf = (value) => (rows) => sum(rows, value) / rows.length;
const now = () => 0;

describe.each([
  ['a built-in metric', MissRate, meanOf(({ score }) => score <= 0.5)],
  ["a user's metric", Average, meanOf(({ score }) => score)],
])('a subclass of %s that overrides result()', (_, Class, model) => {
  test.each(Object.entries(WRAPPINGS))('gives its own value %s', (_, wrap) => {
    const kind = wrap({ depth: 0, make: () => new Class(), model }, { steps: 2, now });
    const metric = kind.make().updateState(
      ...keysOf(ROWS, kind.depth),
      SCORES.map(() => 1),
      SCORES,
    );
    expectClose(metric.result(), kind.model(ROWS));
    expectClose(
      deserialize(metric.serialize(), { classes: [Class], now }).result(),
      kind.model(ROWS),
    );
  });
});
