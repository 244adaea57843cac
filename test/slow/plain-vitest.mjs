// Stands in for Vitest where its runner cannot go, as under Wine. `expect` is still Vitest's own.
// Usage: node --import ./plain-vitest.mjs FILE
import { register } from 'node:module';
import * as runner from 'node:test';

const hook = `export const resolve = (name, context, next) =>
  next(name === 'vitest' && context.parentURL !== '${import.meta.url}' ? '${import.meta.url}' : name, context);`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);

export const { expect } = await import('vitest');

function withTables(define) {
  const each = (rows) => (title, body) => {
    for (const [i, row] of rows.entries())
      define(`${title} (${i})`, () => body(...(Array.isArray(row) ? row : [row])));
  };
  const plain = (title, body) => define(title, () => body());
  return Object.assign(plain, { each, skipIf: (isSkipped) => (isSkipped ? define.skip : plain) });
}

export const describe = withTables(runner.describe);
export const test = withTables(runner.test);
