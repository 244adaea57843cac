import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { root, runTool } from './cmake.mjs';
import { installLocked } from './dependencies.mjs';

/** Installs the dependencies, and compiles the TypeScript into dist/. */
export function buildLibrary() {
  installLocked(root);
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  runTool('typescript/bin/tsc', []);
}
