import { refusal, show, type ValueError } from '../base/errors';
import { fingerprint } from '../base/fingerprint';
import { isPlainObject } from '../base/options';

type Config = Record<string, unknown>;

/** These never keep two metrics from merging. */
const HARMLESS = ['name', 'dtype', 'onInvalid', 'onUndefined', 'maxSlices', 'level', 'by'];

/** Says how two configs differ, looking into those of the metrics inside them. */
function differences(own: Config, theirs: Config, path: string): [own: string, theirs: string][] {
  const isConfig = 'dtype' in own && !path.endsWith('members.');
  return Object.keys({ ...own, ...theirs }).flatMap((key) => {
    const [a, b] = [own[key], theirs[key]];
    if ((isConfig && HARMLESS.includes(key)) || fingerprint(a) === fingerprint(b)) return [];
    if (isPlainObject(a) && isPlainObject(b) && a.className === b.className)
      return differences(a, b, key === 'config' ? path : `${path}${key}.`);
    const text = (value: unknown): string =>
      `${path}${key}: ${isPlainObject(value) && value.className ? value.className : show(value)}`;
    return [[text(a), text(b)] as [string, string]];
  });
}

export function mismatch(name: string, own: Config, theirs: Config): ValueError {
  const found = differences(own, theirs, '').slice(0, 5);
  const [expected, received] = [0, 1].map((side) => found.map((each) => each[side]).join(', '));
  return expected === received
    ? refusal('ERR_MERGE', name, 'a metric that computes the same', 'one that does not')
    : refusal('ERR_MERGE', name, `a metric with ${expected}`, `one with ${received}`);
}
