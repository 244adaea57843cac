import { createHash } from 'node:crypto';
import { isPlainObject } from './options';

const LONGEST = 512;

/** Its length comes first, so that it cannot be taken for anything around it. */
const quoted = (text: string): string => `${text.length}"${text}`;

function keysOf(record: object): string[] {
  const keys = Object.keys(record).sort();
  if (isPlainObject(record)) return keys;
  // An option may hold a metric, whose getter shows a state that changes.
  return keys.filter((key) => !Object.getOwnPropertyDescriptor(record, key)?.get);
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return String(value);
  let text = '';
  if (Symbol.iterator in value) {
    for (const item of value as Iterable<unknown>) text += `${textOf(item)},`;
    return `[${text}]`;
  }
  for (const key of keysOf(value)) text += `${quoted(key)}${textOf(Reflect.get(value, key))},`;
  return `{${text}}`;
}

/**
 * A short text that is equal for equal plain data, whatever the order of its keys. A function
 * counts as its source.
 */
export function fingerprint(value: unknown): string {
  const text = textOf(value);
  return text.length <= LONGEST ? text : createHash('sha256').update(text).digest('base64');
}
