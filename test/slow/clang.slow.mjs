import { test } from 'vitest';
import { buildAddon } from '../../scripts/cmake.mjs';
import { runTestsOn } from './tools.mjs';

test('clang builds the addon without a warning, and it passes the kernel tests', () => {
  const addon = buildAddon('build-clang', {
    CMAKE_CXX_COMPILER: 'clang++',
    STREAMSCORE_WERROR: 'ON',
  });
  runTestsOn(addon, ['test/metrics/kernels', 'test/safety/addon', 'test/curves']);
});
