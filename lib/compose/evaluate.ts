import { Readable } from 'node:stream';
import { refusal, show, ValueError } from '../base/errors';
import { abortSignal, callable, optional, readOptions } from '../base/options';
import { type Arity, readBatch, rowsOf, unitsAt } from '../input/batch';
import type { Keys } from '../input/keys';
import type { Input } from '../input/read';
import type { Queries, QueryLabels } from '../input/read-ragged';
import type { Units } from '../input/units';
import { type AnyMetric, checkMetric, stateOf, writable } from '../metrics/metric';
import { runInTurns } from '../runtime/turns';
import type { ResultOf } from './wrapper';

export interface EvaluationBatch {
  yTrue?: QueryLabels;
  yPred?: Queries;
  /** Instead of those two, for a metric of one input, such as `Mean`. */
  values?: Input;
  sampleWeight?: Input | null;
  /** For a `Sliced`. Nested ones take a list with an entry for each, outermost first. */
  keys?: Keys | readonly Keys[];
  /** For a `Compared`. Without `candidate`, that is `yPred` or `values`. */
  baseline?: Queries;
  candidate?: Queries;
  /** For `byUnit`. */
  units?: Units;
}

export interface Progress {
  batches: number;
  rows: number;
}

export interface EvaluateOptions {
  signal?: AbortSignal | null;
  /** Called after each batch with the totals so far. A promise that it returns is awaited. */
  onProgress?: ((progress: Progress) => unknown) | null;
}

/** The part of an Apache Arrow `RecordBatch` or `Table` by which one is recognised. */
export interface ArrowBatch {
  getChild(name: never): unknown;
}

/** A record batch has its columns named as the fields of an `EvaluationBatch`. */
type AnyBatch = EvaluationBatch | ArrowBatch;

export type Batches =
  Iterable<AnyBatch | PromiseLike<AnyBatch>> | AsyncIterable<AnyBatch> | ArrowBatch;

const isArrowBatch = (value: unknown): value is ArrowBatch =>
  typeof Object(value).getChild === 'function';

const FIELDS = [
  'yTrue',
  'yPred',
  'values',
  'sampleWeight',
  'keys',
  'baseline',
  'candidate',
  'units',
];

/** Other fields are ignored, but weights that were ignored would give a wrong result in silence. */
const MISSPELT_WEIGHTS = ['sample_weight', 'sample_weights', 'sampleWeights'];

function fieldsOf(batch: unknown): EvaluationBatch {
  const record: Record<string, unknown> = Object(batch);
  const isArrow = isArrowBatch(batch);
  if (typeof batch !== 'object' || batch === null || (Symbol.iterator in batch && !isArrow))
    throw refusal('ERR_TYPE', 'a batch', 'an object with yTrue and yPred', show(batch));
  const field = (name: string): unknown =>
    (isArrow ? batch.getChild(name as never) : record[name]) ?? undefined;
  const misspelt = MISSPELT_WEIGHTS.find((name) => field(name) !== undefined);
  if (misspelt && field('sampleWeight') === undefined)
    throw new ValueError('ERR_OPTION', `Unknown field ${misspelt}. Did you mean sampleWeight?`);
  return isArrow ? Object.fromEntries(FIELDS.map((name) => [name, field(name)])) : batch;
}

function argumentsOf(batch: unknown, arity: Arity): unknown[] {
  const { keys: depth, inputs, hasBaseline, keysAfterUnits } = arity;
  const { yTrue, yPred, values, sampleWeight, keys, baseline, candidate, units } = fieldsOf(batch);
  if (depth > 1 && !(Array.isArray(keys) && keys.length === depth))
    throw refusal(
      'ERR_TYPE',
      'keys',
      `a list of ${depth} entries, one for each Sliced`,
      show(keys),
    );
  const args: unknown[] = depth > 1 ? [...(keys as Keys[])] : depth === 1 ? [keys] : [];
  if (keysAfterUnits !== undefined) args.splice(unitsAt(arity), 0, units);
  if (inputs === 2) args.push(yTrue);
  const last = inputs === 2 ? yPred : (values ?? (arity.fitsAnyInputs ? yTrue : undefined));
  return [...args, ...(hasBaseline ? [baseline, candidate ?? last] : [last]), sampleWeight];
}

/** Gives the batch's number of rows. */
export async function addBatch(
  metric: AnyMetric,
  item: unknown,
  signal: AbortSignal | null = null,
): Promise<number> {
  const { arity } = stateOf(metric);
  const batch = readBatch(argumentsOf(item, arity), arity);
  await runInTurns(writable(metric).addInSteps(batch, signal));
  return rowsOf(batch);
}

interface Source {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>;
  /** Gives the source up before its end. */
  close(): unknown;
  /** Hands the source back to its owner. */
  release?(): void;
}

/** A stream that is waiting for data cannot be told to stop through its iterator. */
function sourceOf(batches: Batches): Source {
  // A table iterates over its rows, which would be slow and would lose what their nulls mean.
  if (isArrowBatch(batches)) return sourceOf([batches]);
  if (batches instanceof ReadableStream) {
    const reader = batches.getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      close: () => reader.cancel(),
      release: () => reader.releaseLock(),
    };
  }
  const iterable: Partial<Iterable<unknown> & AsyncIterable<unknown>> = Object(batches);
  const iterator = iterable[Symbol.asyncIterator]?.() ?? iterable[Symbol.iterator]?.();
  if (!iterator)
    throw refusal(
      'ERR_TYPE',
      'batches',
      'an iterable, an async iterable or a stream',
      show(batches),
    );
  return {
    next: () => iterator.next(),
    close() {
      if (batches instanceof Readable) batches.destroy();
      return iterator.return?.();
    },
  };
}

function unlessAborted<T>(pending: T | Promise<T>, signal: AbortSignal | null): T | Promise<T> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort, { once: true });
    Promise.resolve(pending)
      .finally(() => signal.removeEventListener('abort', abort))
      .then(resolve, reject);
  });
}

/**
 * Adds every batch to a metric and gives its result. A batch is asked for only once the one before
 * has been counted. After an error or an abort, the source is closed and the batches already
 * counted stay in the metric.
 */
export async function evaluate<M extends AnyMetric>(
  metric: M,
  batches: Batches,
  options?: EvaluateOptions,
): Promise<ResultOf<M>> {
  checkMetric(metric);
  const { signal, onProgress } = readOptions('evaluate', options, {
    signal: abortSignal,
    onProgress: optional(callable<(progress: Progress) => unknown>()),
  });
  const source = sourceOf(batches);
  const progress = { batches: 0, rows: 0 };
  const count = async (item: unknown): Promise<void> => {
    try {
      progress.rows += await addBatch(metric, item, signal);
      progress.batches++;
    } catch (error) {
      throw error instanceof ValueError
        ? new ValueError(error.code, `Batch ${progress.batches}: ${error.message}`, {
            cause: error,
          })
        : error;
    }
  };

  try {
    while (true) {
      signal?.throwIfAborted();
      const next = await unlessAborted(source.next(), signal);
      if (next.done) return metric.result() as ResultOf<M>;
      await count(await unlessAborted(next.value, signal));
      await unlessAborted(onProgress?.({ ...progress }), signal);
    }
  } catch (error) {
    // The first error is the one to report. After an abort, a stalled source is not waited for.
    const closed = (async () => source.close())();
    await Promise.allSettled([unlessAborted(closed, signal)]);
    throw error;
  } finally {
    source.release?.();
  }
}
