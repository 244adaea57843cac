// Takes a fresh clone to a working package: dependencies, the addon and dist/.
//   --prebuild  also moves the addon into prebuilds/
//   --cross     adds the linux-arm64 prebuild, if its cross compiler is installed
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ARM64_TOOLS, buildAddon, root, runTool } from './cmake.mjs';
import { installLocked } from './dependencies.mjs';

/** @param {string[]} args */
function prebuild(...args) {
  const script = join(root, 'scripts', 'cmake.mjs');
  const command = process.platform === 'win32' ? `node "${script}"` : script;
  runTool('prebuildify/bin.js', [
    '--napi',
    '--strip',
    '--tag-libc',
    '--node-gyp',
    command,
    ...args,
  ]);
}

installLocked(root);
if (process.argv.includes('--cross')) {
  if (process.arch !== 'arm64' && spawnSync(`${ARM64_TOOLS}g++`, ['--version']).status === 0) {
    prebuild('--arch', 'arm64', '--strip-bin', `${ARM64_TOOLS}strip`);
  } else {
    console.error(`No ${ARM64_TOOLS}g++, so no linux-arm64 prebuild is cross-built.`);
  }
} else {
  if (process.argv.includes('--prebuild')) prebuild();
  else buildAddon();
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  runTool('typescript/bin/tsc', []);
}
