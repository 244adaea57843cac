// Builds the addon from source, unless a prebuild loads.
import { spawnSync } from 'node:child_process';
import { buildAddon, root } from './cmake.mjs';

// In a process of its own, in case a foreign binary crashes.
const probe = spawnSync(process.execPath, ['-e', "require('node-gyp-build')('.')"], { cwd: root });
if (probe.status !== 0) {
  try {
    buildAddon();
  } catch {
    console.error(
      `streamscore has no prebuild for this ${process.platform}-${process.arch} system, and building it failed. It needs CMake 3.15 and a C++17 compiler.`,
    );
    process.exitCode = 1;
  }
}
