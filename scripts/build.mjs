// Takes a fresh clone to a working package: dependencies, the addon and dist/.
//   --prebuild  also copies the addon into prebuilds/, which npm packs
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon, root } from './cmake.mjs';
import { buildLibrary } from './library.mjs';

buildLibrary();
const addon = buildAddon();
if (process.argv.includes('--prebuild'))
  cpSync(addon, join(root, 'prebuilds', `${process.platform}-${process.arch}`, 'streamscore.node'));
