// Makes one tarball with a prebuild for every target, and prints its path. Any failure stops it.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../cmake.mjs';
import { buildLibrary } from '../library.mjs';
import { BUILDS, crossBuild } from './cross.mjs';
import { TARGETS } from './targets.mjs';

// The package is put together apart, as packing the clone would build a binary for this machine.
const stage = join(BUILDS, 'package');
rmSync(stage, { recursive: true, force: true });

buildLibrary();
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
for (const path of [...manifest.files, 'README.md', 'LICENSE']) {
  if (path !== 'prebuilds') cpSync(join(root, path), join(stage, path), { recursive: true });
}
manifest.scripts = { install: manifest.scripts.install };
writeFileSync(join(stage, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);

for (const target of TARGETS) {
  console.error(`Building for ${target.triple}`);
  cpSync(crossBuild(target), join(stage, 'prebuilds', target.prebuild));
}

/** @type {[{ filename: string, files: { path: string }[] }]} */
const [{ filename, files }] = JSON.parse(
  execFileSync('npm', ['pack', '--json', '--pack-destination', root], {
    cwd: stage,
    encoding: 'utf8',
  }),
);
const tarball = join(root, filename);
const missing = TARGETS.filter(
  ({ prebuild }) => !files.some(({ path }) => path === `prebuilds/${prebuild}`),
);
if (missing.length > 0) {
  rmSync(tarball);
  throw new Error(
    `The tarball lacks the prebuild for ${missing.map(({ triple }) => triple).join(', ')}.`,
  );
}
console.log(tarball);
