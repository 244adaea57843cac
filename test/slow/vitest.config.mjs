import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import quick from '../../vitest.config.mjs';

export default defineConfig({
  test: {
    ...quick.test,
    include: ['test/slow/*.slow.mjs'],
    fileParallelism: false,
    testTimeout: 3_600_000,
    hookTimeout: 3_600_000,
    maxConcurrency: availableParallelism(),
  },
});
