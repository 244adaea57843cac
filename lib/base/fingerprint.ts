import { createHash } from 'node:crypto';

const LONGEST = 512;

/** Its length comes first, so that it cannot be taken for anything around it. */
const quoted = (text: string): string => `${text.length}"${text}`;

function textOf(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return String(value);
  let text = '';
  if (Symbol.iterator in value) {
    for (const item of value as Iterable<unknown>) text += `${textOf(item)},`;
    return `[${text}]`;
  }
  for (const key of Object.keys(value).sort()) {
    const field = Object.getOwnPropertyDescriptor(value, key);
    // An option may hold a metric, whose getter shows a state that changes.
    if (!field?.get) text += `${quoted(key)}${textOf(field?.value)},`;
  }
  return `{${text}}`;
}

/**
 * A short text that is equal for equal plain data, whatever the order of its keys. A function
 * counts as its source.
 */
export function fingerprint(value: unknown): string {
  const text = textOf(value);
  return text.length <= LONGEST
    ? text
    : createHash('sha256').update(text, 'utf16le').digest('base64');
}
