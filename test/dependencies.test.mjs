import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isInstalled } from '../scripts/dependencies.mjs';
import { temporaryFolder } from './support/folder.mjs';

const LOCKED = {
  '': { version: '9.0.0' },
  'node_modules/a': { version: '1.0.0' },
  'node_modules/a-for-windows': { version: '1.0.0', optional: true },
};

test.each([
  ['all but an optional package', { 'node_modules/a': { version: '1.0.0' } }, true],
  ['another version', { 'node_modules/a': { version: '0.9.0' } }, false],
  ['a package too few', {}, false],
])('a folder with %s', (_, installed, expected) => {
  const folder = temporaryFolder();
  const write = (file, packages) => writeFileSync(join(folder, file), JSON.stringify({ packages }));
  write('package-lock.json', LOCKED);
  expect(isInstalled(folder)).toBe(false);
  mkdirSync(join(folder, 'node_modules'));
  write('node_modules/.package-lock.json', installed);
  expect(isInstalled(folder)).toBe(expected);
});
