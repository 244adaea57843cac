import { refusal, showShape } from '../base/errors';
import { holdsBooleans } from './booleans';
import { readKeys } from './keys';
import { weightsFor } from './layout';
import { readColumn, readLabels } from './read';
import { type Column, sizeOf, Tensor } from './tensor';

/** The arguments of one update. A metric of one input finds it as both `yTrue` and `yPred`. */
export interface Batch<Part extends Column = Tensor> {
  readonly yTrue: Part;
  readonly yPred: Part;
  readonly sampleWeight: Part | undefined;
  /** One column for each `Sliced` that the batch has yet to pass, outermost first. */
  readonly keys: readonly Part[];
  /** Whether `yPred` was given as booleans, which a `posLabel` takes for classes. */
  readonly predictsBooleans?: boolean;
  /** Divides each element's error; its axes line up with the last axes of `yPred`. */
  readonly normalizer?: Tensor;
}

/** What a state's `updateState` takes before the weights. */
export interface Arity {
  readonly keys: number;
  readonly inputs: 1 | 2;
  /** If so it needs only the length of the first input, and in a set takes what the others do. */
  readonly fitsAnyInputs?: boolean;
}

export const NO_KEYS: readonly never[] = [];

export function readWeights(value: unknown, name: string): Column | undefined {
  return value === undefined || value === null ? undefined : readColumn(value, name);
}

/** The arguments of `updateState` after the keys. */
export function readInputs(args: readonly unknown[], arity: Arity): Batch<Column> {
  const { keys, inputs, fitsAnyInputs } = arity;
  const yTrue = readLabels(args[keys], inputs === 1 ? 'values' : 'yTrue', args[keys + 1]);
  return {
    yTrue,
    yPred: inputs === 1 ? yTrue : readLabels(args[keys + 1], 'yPred', args[keys]),
    sampleWeight: fitsAnyInputs ? undefined : readWeights(args[keys + inputs], 'sampleWeight'),
    keys: NO_KEYS,
    predictsBooleans: inputs === 2 && holdsBooleans(args[keys + 1]),
  };
}

export function withKeys(
  inputs: Batch<Column>,
  args: readonly unknown[],
  { keys }: Arity,
): Batch<Column> {
  if (keys === 0) return inputs;
  return { ...inputs, keys: args.slice(0, keys).map((each) => readKeys(each, 'keys')) };
}

export const readBatch = (args: readonly unknown[], arity: Arity): Batch<Column> =>
  withKeys(readInputs(args, arity), args, arity);

export const elementsOf = ({ yTrue, yPred }: Batch<Column>): number =>
  Math.max(sizeOf(yTrue.shape), sizeOf(yPred.shape));

export function isEmpty({ yTrue, yPred, sampleWeight }: Batch): boolean {
  if (yPred.data.length > 0 || yTrue.data.length > 0) return false;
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
  };
}

export function isInMemory(batch: Batch<Column>): batch is Batch {
  const { yTrue, yPred, sampleWeight = yPred, keys } = batch;
  return (
    yTrue instanceof Tensor &&
    yPred instanceof Tensor &&
    sampleWeight instanceof Tensor &&
    (keys.length === 0 || keys.every((each) => each instanceof Tensor))
  );
}

export const wholeBatch = (batch: Batch<Column>): Batch => mapBatch(batch, (part) => part.whole());

/** The parts that have an entry for each row. Refuses any that has another number of them. */
export function partsByRow<Part extends Column>(batch: Batch<Part>): Set<Part> {
  const { yTrue, yPred, sampleWeight, keys } = batch;
  const parts = new Set([yPred, yTrue, ...keys.filter((each) => each.shape.length > 0)]);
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
    for (const part of parts) end = Math.min(end, part.chunkEnd(begin));
    yield mapBatch(batch, (part) => (parts.has(part) ? part.rows(begin, end) : part.whole()));
    begin = end;
  }
}
