import { refusal } from '../base/errors';
import { badOption, isPlainObject } from '../base/options';
import { NO_KEYS } from '../input/batch';
import { readLabels } from '../input/read';
import type { Tensor } from '../input/tensor';
import { EQUAL } from '../states/terms';
import type { Elements } from './elements';
import { meanOf } from './means';
import { fetch, readingOf, weightsOf } from './ops';
import { anything, type Feed, NAME, type NameOption, read, type WeightsOption } from './options';

function refuseFractions(tensor: Tensor): void {
  for (let at = 0; at < tensor.data.length; at++) {
    const value = tensor.valueAt(at);
    if (typeof value === 'number' && value % 1 !== 0 && !Number.isNaN(value))
      throw refusal(
        'ERR_VALUE',
        tensor.showElement(at),
        'an integer, a boolean or a string',
        `${value}`,
      );
  }
}

/** How often a prediction equals its label in one batch; NaN if nothing has weight. No state. */
export function accuracy(
  predictions: Feed<Elements>,
  labels: Feed<Elements>,
  options?: WeightsOption & NameOption,
): number {
  const { weights } = read(options, { ...NAME, weights: anything });
  const sides = [fetch(labels), fetch(predictions)];
  const yTrue = readLabels(sides[0], 'labels', sides[1]).whole().rowMajor();
  const yPred = readLabels(sides[1], 'predictions', sides[0]).whole().rowMajor();
  refuseFractions(yTrue);
  refuseFractions(yPred);
  const { total, weight } = readingOf(meanOf(EQUAL).state, {
    yTrue,
    yPred,
    sampleWeight: weightsOf(fetch(weights)),
    keys: NO_KEYS,
  });
  return total / weight;
}

type Pair = readonly [value: () => unknown, updateOp: () => unknown];

type Unzipped<Pairs> = [
  values: { -readonly [Key in keyof Pairs]: Pairs[Key] extends Pair ? Pairs[Key][0] : never },
  updateOps: { -readonly [Key in keyof Pairs]: Pairs[Key] extends Pair ? Pairs[Key][1] : never },
];

function checkPairs(pairs: unknown[], name: string, given: unknown): void {
  const isPair = (pair: unknown): boolean =>
    Array.isArray(pair) && pair.length === 2 && pair.every((op) => typeof op === 'function');
  if (pairs.length === 0 || !pairs.every(isPair))
    throw badOption(name, 'one or more [value, updateOp] pairs', given);
}

/** Turns pairs into a list of the value functions and a list of the update functions. */
export function aggregate_metrics<Pairs extends Pair[]>(
  ...value_update_tuples: Pairs
): Unzipped<Pairs> {
  checkPairs(value_update_tuples, 'value_update_tuples', value_update_tuples);
  return [0, 1].map((side) => value_update_tuples.map((pair) => pair[side])) as Unzipped<Pairs>;
}

/** Turns a record of pairs into a record of the value functions and one of the update functions. */
export function aggregate_metric_map<Pairs extends Record<string, Pair>>(
  names_to_tuples: Pairs,
): Unzipped<Pairs> {
  const entries = isPlainObject(names_to_tuples) ? Object.entries<Pair>(names_to_tuples) : [];
  checkPairs(
    entries.map(([, pair]) => pair),
    'names_to_tuples',
    names_to_tuples,
  );
  return [0, 1].map((side) =>
    Object.fromEntries(entries.map(([name, pair]) => [name, pair[side]])),
  ) as Unzipped<Pairs>;
}
