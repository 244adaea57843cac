import { refusal, showShape } from '../base/errors';
import { holdsBooleans } from './booleans';
import { readKeys } from './keys';
import { weightsFor } from './layout';
import { Ragged } from './ragged';
import { readColumn, readLabels } from './read';
import { readRagged } from './read-ragged';
import { sizeOf } from './shape';
import { type Column, Tensor } from './tensor';
import { readUnits } from './units';

/** The arguments of one update. A metric of one input finds it as both `yTrue` and `yPred`. */
export interface Batch<Part extends Column = Tensor> {
  readonly yTrue: Part;
  readonly yPred: Part;
  readonly sampleWeight: Part | undefined;
  /** One column for each `Sliced` that the batch has yet to pass, outermost first. */
  readonly keys: readonly Part[];
  /** Whether `yPred` was given as booleans, which a `posLabel` takes for classes. */
  readonly predictsBooleans?: boolean;
  /** For a `Compared`, whose candidate is then `yPred`. */
  readonly baseline?: Part | undefined;
  readonly baselineIsBooleans?: boolean | undefined;
  /** The ids of `byUnit`. */
  readonly units?: Part | undefined;
  /** Divides each element's error; its axes line up with the last axes of `yPred`. */
  readonly normalizer?: Tensor;
}

/** What a state's `updateState` takes before the weights. */
export interface Arity {
  readonly keys: number;
  readonly inputs: 1 | 2;
  /** If so it needs only the length of the first input, and in a set takes what the others do. */
  readonly fitsAnyInputs?: boolean;
  /** Whether the rows of labels and predictions may differ in length. */
  readonly isRagged?: boolean | undefined;
  /** Whether the last input comes twice: the baseline's, then the candidate's. */
  readonly hasBaseline?: boolean;
  /** If there are units among the keys: how many keys follow them. */
  readonly keysAfterUnits?: number | undefined;
}

/** The number of arguments before the inputs. */
const leadingOf = ({ keys, keysAfterUnits }: Arity): number =>
  keysAfterUnits === undefined ? keys : keys + 1;

/** Where the weights are among the arguments. */
export const weightsAt = (arity: Arity): number =>
  leadingOf(arity) + arity.inputs + (arity.hasBaseline ? 1 : 0);

/** Where the units are; past the keys if there are none. */
export const unitsAt = ({ keys, keysAfterUnits = 0 }: Arity): number => keys - keysAfterUnits;

/** Where the keys of the nth `Sliced` are. */
export const keysAt = (arity: Arity, nth: number): number => (nth < unitsAt(arity) ? nth : nth + 1);

export const NO_KEYS: readonly never[] = [];

export function readWeights(value: unknown, name: string): Column | undefined {
  return value === undefined || value === null ? undefined : readColumn(value, name);
}

/** The arguments of `updateState` after the keys and units. */
export function readInputs(args: readonly unknown[], arity: Arity): Batch<Column> {
  const { inputs, hasBaseline, fitsAnyInputs } = arity;
  const read = arity.isRagged ? readRagged : readLabels;
  const first = leadingOf(arity);
  const last = weightsAt(arity) - 1;
  if (hasBaseline && args[last] === undefined) {
    const order = `${inputs === 2 ? 'yTrue, ' : ''}baseline, candidate`;
    throw refusal('ERR_TYPE', 'candidate', 'given', 'undefined', `A Compared takes ${order}.`);
  }
  const name = hasBaseline ? 'candidate' : inputs === 1 ? 'values' : 'yPred';
  const yTrue = inputs === 2 ? read(args[first], 'yTrue', args[last]) : undefined;
  const yPred = read(args[last], name, args[first === last ? last + 1 : first]);
  return {
    yTrue: yTrue ?? yPred,
    yPred,
    sampleWeight: fitsAnyInputs ? undefined : readWeights(args[last + 1], 'sampleWeight'),
    keys: NO_KEYS,
    predictsBooleans: inputs === 2 && holdsBooleans(args[last]),
    baseline: hasBaseline ? read(args[last - 1], 'baseline', args[first]) : undefined,
    baselineIsBooleans: hasBaseline && inputs === 2 && holdsBooleans(args[last - 1]),
    units: undefined,
  };
}

export function withKeys(
  inputs: Batch<Column>,
  args: readonly unknown[],
  arity: Arity,
): Batch<Column> {
  if (leadingOf(arity) === 0) return inputs;
  const keys: Column[] = [];
  while (keys.length < arity.keys) keys.push(readKeys(args[keysAt(arity, keys.length)], 'keys'));
  const units = arity.keysAfterUnits === undefined ? undefined : readUnits(args[unitsAt(arity)]);
  return { ...inputs, keys, units };
}

export const readBatch = (args: readonly unknown[], arity: Arity): Batch<Column> =>
  withKeys(readInputs(args, arity), args, arity);

export const elementsOf = ({ yTrue, yPred }: Batch<Column>): number =>
  Math.max(
    sizeOf(yTrue.shape) + (yTrue.itemCount ?? 0),
    sizeOf(yPred.shape) + (yPred.itemCount ?? 0),
  );

/** Ragged rows count even if they have no items. */
const holdsData = (part: Tensor): boolean =>
  part.data.length > 0 || (part instanceof Ragged && part.size > 0);

export function isEmpty({ yTrue, yPred, sampleWeight }: Batch): boolean {
  if (holdsData(yPred) || holdsData(yTrue)) return false;
  if (sampleWeight?.data.length) weightsFor(sampleWeight, yPred.shape);
  return true;
}

export const rowsOf = (batch: Batch<Column>): number => batch.yPred.shape[0] ?? 1;

export function mapBatch<Part extends Column>(
  batch: Batch<Part>,
  map: (part: Part) => Tensor,
): Batch {
  const yTrue = map(batch.yTrue);
  return {
    ...batch,
    yTrue,
    yPred: batch.yPred === batch.yTrue ? yTrue : map(batch.yPred),
    sampleWeight: batch.sampleWeight && map(batch.sampleWeight),
    keys: batch.keys.map(map),
    baseline: batch.baseline && map(batch.baseline),
    units: batch.units && map(batch.units),
  };
}

/** A local constant, which V8 can fold into the test. An import is looked up at each use. */
const InMemory = Tensor;
const isTensor = (column: Column): boolean => column instanceof InMemory;

export function isInMemory(batch: Batch<Column>): batch is Batch {
  const { yTrue, yPred, sampleWeight = yPred, baseline = yPred, units = yPred, keys } = batch;
  return (
    isTensor(yTrue) &&
    isTensor(yPred) &&
    isTensor(sampleWeight) &&
    isTensor(baseline) &&
    isTensor(units) &&
    (keys.length === 0 || keys.every(isTensor))
  );
}

export const wholeBatch = (batch: Batch<Column>): Batch => mapBatch(batch, (part) => part.whole());

/** The parts that have an entry for each row. Refuses any that has another number of them. */
export function partsByRow<Part extends Column>(batch: Batch<Part>): Set<Part> {
  const { yTrue, yPred, sampleWeight, keys, baseline = yPred, units } = batch;
  const parts = new Set([yPred, yTrue, baseline, ...keys.filter((each) => each.shape.length > 0)]);
  if (units?.shape.length) parts.add(units);
  if (sampleWeight && (sampleWeight.shape[0] ?? 1) !== 1) parts.add(sampleWeight);
  for (const { name, shape } of parts) {
    if ((shape[0] ?? 1) !== rowsOf(batch)) {
      throw refusal(
        'ERR_SHAPE',
        name,
        `${rowsOf(batch)} rows long, as ${yPred.name} is`,
        `shape ${showShape(shape)}`,
      );
    }
  }
  return parts;
}

/**
 * Cuts a batch along its first axis, at every chunk's end and after at most `size` elements. Each
 * piece is looked up only when it is asked for.
 */
export function* piecesOf(batch: Batch<Column>, size: number): Generator<Batch> {
  const rows = rowsOf(batch);
  if (rows <= 1) return yield wholeBatch(batch);
  const parts = partsByRow(batch);
  const width = elementsOf(batch) / rows;
  const mostRows = Math.max(1, Math.floor(size / width));
  for (let begin = 0; begin < rows; ) {
    let end = Math.min(rows, begin + mostRows);
    for (const part of parts) end = Math.min(end, part.chunkEnd(begin, size));
    yield mapBatch(batch, (part) => (parts.has(part) ? part.rows(begin, end) : part.whole()));
    begin = end;
  }
}
