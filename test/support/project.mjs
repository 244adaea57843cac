import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFolder } from './folder.mjs';
import { ROOT } from './process.mjs';

export const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Puts a copy of the built package in a project, with links to its dependencies and to `packages`. */
export function installInto(project, ...packages) {
  const link = (from, to) => {
    mkdirSync(dirname(join(project, to)), { recursive: true });
    if (existsSync(join(ROOT, from)) && !existsSync(join(project, to)))
      symlinkSync(join(ROOT, from), join(project, to));
  };
  for (const name of ['dist', 'package.json', 'binding.d.ts'])
    cpSync(join(ROOT, name), join(project, 'node_modules/streamscore', name), { recursive: true });
  for (const name of ['build', 'prebuilds']) link(name, `node_modules/streamscore/${name}`);
  for (const name of [...Object.keys(MANIFEST.dependencies), ...packages])
    link(`node_modules/${name}`, `node_modules/${name}`);
  return project;
}

/** A user's project with streamscore, its dependencies, and no other packages than these. */
export const projectWith = (...packages) => installInto(temporaryFolder(), ...packages);
