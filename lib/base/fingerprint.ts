import { createHash } from 'node:crypto';

const LONGEST = 256;

function textOf(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Symbol.iterator in value) return `[${Array.from(value as Iterable<unknown>, textOf)}]`;
  const record = value as Record<string, unknown>;
  // An option may hold a metric, whose getter shows a state that changes.
  return `{${Object.keys(record)
    .filter((key) => !Object.getOwnPropertyDescriptor(record, key)?.get)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${textOf(record[key])}`)}}`;
}

/**
 * A short text that is equal for equal plain data, whatever the order of its keys. A function
 * counts as its source.
 */
export function fingerprint(value: unknown): string {
  const text = textOf(value);
  return text.length <= LONGEST ? text : createHash('sha256').update(text).digest('base64');
}
