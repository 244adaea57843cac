import { isDeepStrictEqual } from 'node:util';
import { refusal, show } from '../base/errors';
import { copyOfArray } from '../base/typed-arrays';
import { warnOnce } from '../base/warnings';
import type { GroupIds } from '../engine/groups';
import { LABELS_AND_PREDICTIONS } from '../engine/state';
import type { Update } from '../engine/update';
import type { Arity, Batch } from '../input/batch';
import { type Input, readTensor } from '../input/read';
import type { Shaped } from '../input/shape';
import { toShaped } from './plain-state';
import type { Plan } from './table';
import { type TermSpec, TermSum } from './term-sum';

/** Gives the values to average, usually one a row. The arrays that it gets are borrowed. */
export type MetricFunction = (
  yTrue: Shaped,
  yPred: Shaped,
  kwargs: Readonly<Record<string, unknown>>,
) => Input;

interface FunctionSpec extends TermSpec {
  readonly fn: MetricFunction;
  readonly kwargs: Record<string, unknown>;
}

const WITNESS_ROWS = 64;
/** The first rows that each function was given. */
const witnesses = new WeakMap<MetricFunction, Parameters<MetricFunction>>();

function firstRows({ data, shape }: Shaped): Shaped {
  if (!(shape[0] > WITNESS_ROWS)) return { data: copyOfArray(data), shape };
  const head = data.subarray(0, (data.length / shape[0]) * WITNESS_ROWS);
  return firstRows({ data: head, shape: shape.with(0, WITNESS_ROWS) });
}

function valuesOn(witness: Parameters<MetricFunction>, fn: MetricFunction): unknown {
  try {
    return Array.from<number | bigint>(readTensor(fn(...witness), 'fn()').data);
  } catch {
    return 'an error';
  }
}

/**
 * Two closures may have one source and yet compute different things, and nothing in JavaScript tells
 * them apart. So both are tried on the first rows that either has seen.
 */
export function seemSame(a: MetricFunction, b: MetricFunction): boolean {
  if (a === b) return true;
  const agreeOn = (witness: Parameters<MetricFunction> | undefined): boolean =>
    !witness || isDeepStrictEqual(valuesOn(witness, a), valuesOn(witness, b));
  if (`${a}` !== `${b}` || !agreeOn(witnesses.get(a)) || !agreeOn(witnesses.get(b))) return false;
  warnOnce(
    'TWO_FUNCTIONS',
    `Two function objects named ${show(a.name)} are taken for one, as they have one source and agree on the rows tried. Use one function, with its parameters in kwargs.`,
  );
  return true;
}

/** The mean of what a user's function gives. */
export class FunctionMean extends TermSum<FunctionSpec> {
  /** Two closures may have the same source, so they never share a state. */
  override get shareKey(): undefined {
    return undefined;
  }

  override get arity(): Arity {
    return LABELS_AND_PREDICTIONS;
  }

  /** The function may give one value for its whole batch. */
  override splits(): boolean {
    return false;
  }

  protected override plan(batch: Batch): Plan | undefined {
    const { fn, kwargs } = this.spec;
    const [yTrue, yPred] = [toShaped(batch.yTrue.plain()), toShaped(batch.yPred.plain())];
    const given = readTensor(fn(yTrue, yPred, kwargs), 'fn()');
    if (!witnesses.has(fn)) witnesses.set(fn, [firstRows(yTrue), firstRows(yPred), kwargs]);
    // The values are read later, and the function may by then have used its array again.
    const values = given.withData(copyOfArray(given.data));
    return values.data.length === 0
      ? undefined
      : super.plan({ ...batch, yTrue: values, yPred: values });
  }

  override stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    if (!seemSame(this.spec.fn, other.spec.fn)) {
      throw refusal(
        'ERR_MERGE',
        'the state to merge',
        `one of the function ${show(this.spec.fn.name)}`,
        'one of another function with the same source',
      );
    }
    super.stageMerge(other, from, into, update);
  }
}
