// Builds the addon for any target with zig, which brings each system's headers and libraries.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { root, runProgram } from '../cmake.mjs';
import { fromPypi } from './python-packages.mjs';
import { windowsImports } from './windows-imports.mjs';

export const BUILDS = join(root, 'build-release');

const HEADERS = ['node-api-headers/include', 'node-addon-api'].map((path) =>
  join(root, 'node_modules', path),
);

/** @type {(file: string, text: string) => boolean} */
const holds = (file, text) => existsSync(file) && readFileSync(file, 'utf8') === text;

/**
 * What a target needs beyond its compiler. Node itself provides N-API, when it loads the addon.
 * @param {import('./targets.mjs').Target} target
 * @param {string} folder
 * @returns {Record<string, string>}
 */
function linkingFor({ system }, folder) {
  if (system === 'Linux')
    return { CMAKE_CXX_FLAGS: '-fomit-frame-pointer', CMAKE_SHARED_LINKER_FLAGS: '-s' };
  if (system === 'Darwin')
    return {
      CMAKE_SHARED_LINKER_FLAGS: '-s -undefined dynamic_lookup',
    };
  const [file, text] = [join(folder, 'imports.cc'), windowsImports()];
  if (!holds(file, text)) writeFileSync(file, text);
  return {
    CMAKE_JS_SRC: file,
    CMAKE_CXX_FLAGS: '-fomit-frame-pointer -DBUILDING_NODE_EXTENSION',
    CMAKE_SHARED_LINKER_FLAGS: '-s',
  };
}

/**
 * @param {string} folder
 * @param {Record<string, string>} definitions
 * @param {string[]} targets
 */
function runCMake(folder, definitions, targets) {
  const cmake = join(fromPypi('cmake', '3.31.6'), 'cmake', 'data', 'bin', 'cmake');
  const defines = Object.entries({
    CMAKE_MAKE_PROGRAM: join(fromPypi('ninja', '1.13.0'), 'bin', 'ninja'),
    CMAKE_BUILD_TYPE: 'Release',
    CMAKE_JS_INC: HEADERS.join(';'),
    ...definitions,
  }).map(([name, value]) => `-D${name}=${value}`);
  const stamp = join(folder, 'definitions.txt');
  if (!holds(stamp, defines.join('\n'))) {
    runProgram(cmake, [
      '--fresh',
      '-S',
      root,
      '-B',
      folder,
      '-G',
      'Ninja',
      '--log-level=WARNING',
      ...defines,
    ]);
    writeFileSync(stamp, defines.join('\n'));
  }
  runProgram(cmake, [
    '--build',
    folder,
    '--parallel',
    `${availableParallelism()}`,
    '--target',
    ...targets,
  ]);
}

/**
 * GCC's histogram loops are up to a third faster than clang's. The kernels call nothing but memcpy
 * and its like, so its objects link against any C library.
 * @param {import('./targets.mjs').Target} target
 * @returns {Record<string, string>}
 */
function kernelsFor({ triple }) {
  if (!triple.startsWith('x86_64-linux')) return {};
  const folder = join(BUILDS, 'kernels');
  const definitions = {
    CMAKE_CXX_COMPILER: process.arch === 'x64' ? 'g++' : 'x86_64-linux-gnu-g++',
    CMAKE_CXX_FLAGS: '-U_FORTIFY_SOURCE -fno-stack-protector',
  };
  runCMake(folder, definitions, ['kernels_scalar', 'kernels_avx2', 'kernels_avx512']);
  return { STREAMSCORE_KERNELS_FROM: folder };
}

/**
 * Gives the path of the binary.
 * @param {import('./targets.mjs').Target} target
 */
export function crossBuild(target) {
  const zig = join(fromPypi('ziglang', '0.17.1'), 'ziglang', 'zig');
  const folder = join(BUILDS, target.triple);
  mkdirSync(folder, { recursive: true });
  const definitions = {
    CMAKE_SYSTEM_NAME: target.system,
    CMAKE_SYSTEM_PROCESSOR: target.triple.split('-')[0],
    CMAKE_CXX_COMPILER: [zig, 'c++', '-target', target.triple, '-g0'].join(';'),
    // Linking a test program would build zig's C++ library a second time.
    CMAKE_CXX_COMPILER_ID_FLAGS_ALWAYS: '-c',
    CMAKE_TRY_COMPILE_TARGET_TYPE: 'STATIC_LIBRARY',
    ...kernelsFor(target),
    ...linkingFor(target, folder),
  };
  runCMake(folder, definitions, ['streamscore']);
  return join(folder, 'streamscore.node');
}
