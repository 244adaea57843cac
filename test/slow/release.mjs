// The release of the last commit, not of the working tree, and projects that install it.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/process.mjs';
import { run } from './tools.mjs';

/** It is kept, so that the next release builds only what has changed. */
export const CLONE = join(ROOT, 'build-verify');

export function releasedTarball() {
  if (!existsSync(CLONE)) run('git', ['clone', '--quiet', ROOT, CLONE]);
  run('git', ['fetch', '--quiet', ROOT, 'HEAD'], { cwd: CLONE });
  run('git', ['reset', '--quiet', '--hard', 'FETCH_HEAD'], { cwd: CLONE });
  return run('npm', ['run', '--silent', 'release'], { cwd: CLONE });
}

const USE = `
  const rows = 2 ** 18;
  const labels = new Float32Array(rows).map((_, i) => i % 4 >> 1);
  const scores = labels.map((_, i) => [0.1, 0.6, 0.4, 0.9][i % 4]);
  const areas = (['grid', 'sketch', 'exact'] /* modes */).map((mode) => new AUC({ mode }).updateState(labels, scores).result());
  const loss = new BinaryCrossentropy().updateState(labels, labels.map(() => 0.5)).result();
  const reopened = deserialize(new Sliced(new AUC()).updateState(['a', 'a'], [0, 1], [0.2, 0.7]).serialize());
  new AUC().updateStateAsync(labels, scores).then((later) => console.log(
    [...areas, loss.toFixed(5), streaming_covariance([1, 3], [2, 6])[1](), recall([1, 1], [1, 0])[1](), JSON.stringify(reopened.result()), later.result()].join(' ')));`;
export const EXPECTED = `0.75 0.75 0.75 ${Math.LN2.toFixed(5)} 4 0.5 {"a":1} 0.75`;

const ENTRIES = {
  streamscore: 'AUC, BinaryCrossentropy, deserialize, Sliced',
  'streamscore/contrib': 'streaming_covariance',
  'streamscore/v1': 'recall',
};
const header = (line) =>
  Object.entries(ENTRIES)
    .map(([entry, names]) => line(entry, names))
    .join('\n');
const IMPORTS = header((entry, names) => `import { ${names} } from '${entry}';`);
const REQUIRES = header((entry, names) => `const { ${names} } = require('${entry}');`);
const TYPED = `${IMPORTS}${USE.replace('/* modes */', 'as const')}
  // @ts-expect-error
  new AUC({ mode: 'other' });`;

const FILES = {
  'package.json': '{}',
  'use.mjs': IMPORTS + USE,
  'use.cjs': REQUIRES + USE,
  'typed.mts': TYPED,
  'typed.cts': TYPED,
};

/** Makes a project whose programs print `EXPECTED`. */
export function project(cwd, ...installArgs) {
  mkdirSync(cwd);
  for (const [file, text] of Object.entries(FILES)) writeFileSync(join(cwd, file), text);
  run('npm', ['install', ...installArgs], { cwd });
  return cwd;
}
