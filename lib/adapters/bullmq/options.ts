import { refusal } from '../../base/errors';
import { badOption, checked, isPlainObject, type Parser, withDefault } from '../../base/options';
import type { Batches } from '../../compose/evaluate';
import type { Revivers } from '../../metrics/metric';

// Users' compilers read this file's declarations, so it must not mention a type of BullMQ's.

export interface QueueOptions {
  /**
   * What BullMQ takes: ioredis options with a `host`, `path`, `url` or `sentinels`, or a client,
   * which is left open.
   */
  connection: object;
  /** The name of a queue that holds no other jobs. Defaults to `'streamscore'`. */
  queue?: string | null;
  /** What the queue's Redis keys start with. Defaults to `'bull'`, as in BullMQ. */
  prefix?: string | null;
}

export interface EvaluateShardsOptions extends QueueOptions {
  /** How often a shard is tried before it fails the run. Defaults to 3. */
  attempts?: number | null;
  signal?: AbortSignal | null;
  /** Called when more shards are done. A promise that it returns is awaited. */
  onProgress?: ((progress: { shards: number }) => unknown) | null;
}

export interface ShardWorkerOptions extends QueueOptions {
  /** How many shards this worker reads at once. Defaults to 1. */
  concurrency?: number | null;
  /** A worker that is silent for this long loses its shard to another. Defaults to 30,000. */
  lockMs?: number | null;
  /** Your own metric classes and functions, as for `deserialize`. */
  revivers?: Revivers | null;
}

/** Gives the batches of one shard. `signal` aborts if the run ends before the shard does. */
export type ShardLoader<Shard> = (
  shard: Shard,
  context: { signal: AbortSignal },
) => Batches | Promise<Batches>;

export interface ShardWorker {
  /** Finishes the shards under way, then closes the connections that the worker opened. */
  close(): Promise<void>;
}

const ADDRESSES = ['host', 'path', 'url', 'sentinels'];

interface ClientOptions {
  readonly keyPrefix?: unknown;
  readonly redisOptions?: ClientOptions;
}

/** ioredis would add it to the keys that a script is given, and not to those that it makes. */
function refuseKeyPrefix(connection: object, name: string): void {
  const options: ClientOptions | undefined = isPlainObject(connection)
    ? connection
    : Reflect.get(connection, 'options');
  const keyPrefix = options?.keyPrefix || options?.redisOptions?.keyPrefix;
  const advice = 'BullMQ cannot work with one. Use the option prefix.';
  if (keyPrefix) throw badOption(`the keyPrefix of ${name}`, 'unset', keyPrefix, advice);
}

/** BullMQ would take anything else to mean localhost. The error shows no value: it may be secret. */
const connection: Parser<object> = (value, name) => {
  const isAddressed = isPlainObject(value)
    ? ADDRESSES.some((key) => value[key])
    : typeof Object(value).duplicate === 'function';
  if (isAddressed) {
    refuseKeyPrefix(value as object, name);
    return value as object;
  }
  const received = isPlainObject(value) ? 'options with none of them' : typeof value;
  const expected = `a Redis client, or options with one of ${ADDRESSES.join(', ')}`;
  throw refusal('ERR_OPTION', name, expected, received);
};

export const QUEUE_SCHEMA = {
  connection,
  queue: withDefault(
    checked<string>(
      'a name without a colon',
      (value) => typeof value === 'string' && /^[^:]+$/.test(value),
    ),
    'streamscore',
  ),
  prefix: withDefault(
    checked<string>('a string that is not empty', (value) => typeof value === 'string' && !!value),
    'bull',
  ),
};
