import { Readable } from 'node:stream';
import { type Arity, readBatch, rowsOf } from '../input/batch';
import { refusal, show, ValueError } from '../input/errors';
import type { Keys } from '../input/keys';
import { abortSignal, callable, optional, readOptions } from '../input/options';
import type { Input } from '../input/read';
import { type AnyMetric, internals, Metric, showMetric } from '../metrics/metric';
import type { ResultOf } from './wrapper';

export interface EvaluationBatch {
  yTrue?: Input;
  yPred?: Input;
  /** Instead of those two, for `Sum`, `Mean` and `MeanTensor`. */
  values?: Input;
  sampleWeight?: Input | null;
  /** For a `Sliced`. Nested ones take a list with an entry for each, outermost first. */
  keys?: Keys | readonly Keys[];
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

export type Batches = Iterable<EvaluationBatch> | AsyncIterable<EvaluationBatch>;

function argumentsOf(batch: EvaluationBatch, { keys: depth, inputs }: Arity): unknown[] {
  if (typeof batch !== 'object' || batch === null || Symbol.iterator in batch)
    throw refusal('ERR_TYPE', 'a batch', 'an object with yTrue and yPred', show(batch));
  const { yTrue, yPred, values, sampleWeight, keys } = batch;
  if (depth > 1 && !(Array.isArray(keys) && keys.length === depth))
    throw refusal(
      'ERR_TYPE',
      'keys',
      `a list of ${depth} entries, one for each Sliced`,
      show(keys),
    );
  const leading = depth > 1 ? (keys as Keys[]) : depth === 1 ? [keys] : [];
  return inputs === 1
    ? [...leading, values, sampleWeight]
    : [...leading, yTrue, yPred, sampleWeight];
}

/** A source that is waiting for data cannot be told to stop through its iterator. */
function iteratorOf(batches: Batches): {
  iterator: AsyncIterator<EvaluationBatch> | Iterator<EvaluationBatch>;
  interrupt?: () => void;
} {
  if (batches instanceof ReadableStream) {
    const reader = (batches as ReadableStream<EvaluationBatch>).getReader();
    const cancel = async (): Promise<IteratorResult<EvaluationBatch>> => ({
      done: true,
      value: await reader.cancel(),
    });
    return {
      iterator: {
        next: () => reader.read() as Promise<IteratorResult<EvaluationBatch>>,
        return: cancel,
      },
    };
  }
  const source = Object(batches) as Partial<
    Iterable<EvaluationBatch> & AsyncIterable<EvaluationBatch>
  >;
  const iterator = source[Symbol.asyncIterator]?.() ?? source[Symbol.iterator]?.();
  if (!iterator)
    throw refusal(
      'ERR_TYPE',
      'batches',
      'an iterable, an async iterable or a stream',
      show(batches),
    );
  return { iterator, interrupt: batches instanceof Readable ? () => batches.destroy() : undefined };
}

function unlessAborted<T>(pending: T | Promise<T>, signal: AbortSignal | null): T | Promise<T> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    Promise.resolve(pending)
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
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
  if (!(metric instanceof Metric))
    throw refusal('ERR_OPTION', 'metric', 'a metric', showMetric(metric));
  const { signal, onProgress } = readOptions('evaluate', options, {
    signal: abortSignal,
    onProgress: optional(callable<(progress: Progress) => unknown>()),
  });
  const { arity } = internals.stateOf(metric);
  const { iterator, interrupt } = iteratorOf(batches);
  const progress = { batches: 0, rows: 0 };
  const count = async (item: EvaluationBatch): Promise<void> => {
    try {
      const batch = readBatch(argumentsOf(item, arity), arity);
      await internals.feedInTurns(metric, batch, signal);
      progress.rows += rowsOf(batch);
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
      const next = await unlessAborted(iterator.next(), signal);
      if (next.done) return metric.result() as ResultOf<M>;
      await count(await next.value);
      await onProgress?.({ ...progress });
    }
  } catch (error) {
    interrupt?.();
    // The first error is the one to report. After an abort, a stalled source is not waited for.
    const closed = (async () => iterator.return?.())().catch(() => {});
    if (!signal?.aborted) await closed;
    throw error;
  }
}
