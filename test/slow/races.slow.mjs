import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/folder.mjs';
import { ROOT } from '../support/process.mjs';
import { run } from './tools.mjs';

/** All that builds without Node, with the scalar kernels. */
const SOURCES = ['base', 'cells', 'groups', 'parallel', 'ranking', 'reduce']
  .flatMap((folder) =>
    readdirSync(join(ROOT, 'native', folder)).map((name) => `native/${folder}/${name}`),
  )
  .filter((path) => path.endsWith('.cc'))
  .concat('native/kernels/table.cc');

test('the pool passes ThreadSanitizer', () => {
  const program = join(temporaryFolder(), 'races');
  const flags =
    '-std=c++17 -O1 -g1 -Wall -Wextra -Werror -fsanitize=thread -pthread -Inative -DSANITIZED -DISA=scalar -DISA_NAME="scalar"';
  run('g++', [...flags.split(' '), 'test/slow/races.cc', ...SOURCES, '-o', program]);
  expect(run(program, [])).toBe('no race');
});
