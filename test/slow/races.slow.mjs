import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/folder.mjs';
import { run } from './tools.mjs';

const SOURCES = [
  'parallel/pool',
  'order/partition',
  'reduce/histogram',
  'reduce/bucketer',
  'kernels/table',
];

test('the pool passes ThreadSanitizer', () => {
  const program = join(temporaryFolder(), 'races');
  const flags =
    '-std=c++17 -O1 -g1 -Wall -Wextra -Werror -fsanitize=thread -pthread -Inative -DISA=scalar -DISA_NAME="scalar"';
  run('g++', [
    ...flags.split(' '),
    'test/slow/races.cc',
    ...SOURCES.map((name) => `native/${name}.cc`),
    '-o',
    program,
  ]);
  expect(run(program, [])).toBe('no race');
});
