import { createRequire } from 'node:module';

export const { addon } = createRequire(import.meta.url)('../../dist/runtime/addon.js');

/** Every instruction set of this CPU, each with one thread and with several. */
export const RUNTIMES = addon
  .supportedIsas()
  .flatMap((isa) => [1, 3].map((threads) => ({ isa, threads })));

export function onRuntime({ isa, threads }, body) {
  const before = addon.runtimeInfo();
  addon.useIsa(isa);
  addon.useThreads(threads);
  try {
    return body();
  } finally {
    addon.useIsa(before.isa);
    addon.useThreads(before.threads);
  }
}
