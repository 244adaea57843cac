import quick from '../../vitest.config.mjs';

// Vitest itself stays native, and starts its test processes through the emulator.
process.execPath = process.env.EMULATED_NODE;

export default { test: { ...quick.test, pool: 'forks', testTimeout: 1_800_000 } };
