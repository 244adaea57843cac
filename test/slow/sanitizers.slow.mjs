import { expect, test } from 'vitest';
import { buildAddon } from '../../scripts/cmake.mjs';
import { run, runTestsOn } from './tools.mjs';

test('the suite passes under AddressSanitizer and UndefinedBehaviorSanitizer', () => {
  const addon = buildAddon('build-asan', {
    STREAMSCORE_SANITIZE: 'address,undefined,float-cast-overflow',
    CMAKE_CXX_COMPILER: 'g++',
  });
  const env = {
    LD_PRELOAD: ['libasan.so', 'libstdc++.so']
      .map((name) => run('g++', [`-print-file-name=${name}`]))
      .join(' '),
    // Node itself leaves memory for the operating system to take back.
    ASAN_OPTIONS: 'detect_leaks=0:quarantine_size_mb=64:allocator_may_return_null=1',
  };
  const folder = runTestsOn(addon, [], env);
  const loaded = run(
    process.execPath,
    [
      '-p',
      "require('streamscore'), Object.keys(require.cache).find((file) => file.endsWith('.node'))",
    ],
    { env: { ...env, STREAMSCORE_PREBUILD: folder } },
  );
  expect(loaded).toContain('build-asan');
});
