import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.mjs'],
    globalSetup: ['test/support/redis-notice.mjs'],
    // The tests load the built package as a user's program does, untransformed.
    server: { deps: { external: [/\/dist\//] } },
    // By default one core stays idle, which is half of a small machine.
    maxWorkers: '100%',
    // Generous, as the same tests run under sanitizers and emulation.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
