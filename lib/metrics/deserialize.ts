import { refusal, show, ValueError } from '../base/errors';
import { isTypedArray, typeOf } from '../base/typed-arrays';
import { decode } from '../serial/codec';
import { damaged, savedRecord } from '../serial/saved';
import { type AnyMetric, internals, type Metric, type Revivers } from './metric';
import { MissingReviver, readRevivers, revive } from './registry';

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
    const saved = savedRecord(decode(bytes), 'content');
    const metric = revive(saved, revivers);
    internals.stateOf(metric).load(saved.state);
    return metric as M;
  } catch (error) {
    const isFinal =
      error instanceof ValueError && (error.code === 'ERR_FORMAT' || error.code === 'ERR_LIMIT');
    if (isFinal || error instanceof MissingReviver) throw error;
    throw damaged(String((error as Error).message).replace(/\.$/, ''), error);
  }
}
