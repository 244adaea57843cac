import { refusal, show, ValueError } from '../base/errors';
import { isTypedArray, typeOf } from '../base/typed-arrays';
import { fromFormat1 } from '../compose/format-1';
import { Store } from '../engine/store';
import { decode } from '../serial/codec';
import { damaged, savedRecord } from '../serial/saved';
import { type AnyMetric, type Metric, type Revivers, SOURCE, stateOf } from './metric';
import { ReviverError, readRevivers, revive } from './registry';

/** Loads the bytes' state into the empty metric that `metricFor` gives for their description. */
export function open<M extends AnyMetric>(bytes: Uint8Array, metricFor: (saved: unknown) => M): M {
  const { version, value } = decode(bytes);
  const saved = savedRecord(value, 'content');
  const metric = metricFor(saved);
  const state = stateOf(metric).empty();
  state.load(version === 1 ? fromFormat1(state, [saved.state]) : saved.state, 1);
  metric[SOURCE] = Store.holding(state);
  return metric;
}

/**
 * Opens what `serialize` gave. Damaged or hostile bytes give a `ValueError`. The type argument is
 * your claim about what the bytes hold, and is not checked.
 */
export function deserialize<M extends AnyMetric = Metric>(
  bytes: Uint8Array,
  revivers?: Revivers,
): M {
  if (!isTypedArray(bytes) || typeOf(bytes) !== 'Uint8Array')
    throw refusal('ERR_TYPE', 'bytes', 'a Uint8Array', show(bytes));
  readRevivers(revivers);
  try {
    return open(bytes, (saved) => revive(saved, revivers)) as M;
  } catch (error) {
    const isFinal =
      error instanceof ValueError && (error.code === 'ERR_FORMAT' || error.code === 'ERR_LIMIT');
    if (isFinal || error instanceof ReviverError) throw error;
    throw damaged(String((error as Error).message).replace(/\.$/, ''), error);
  }
}
