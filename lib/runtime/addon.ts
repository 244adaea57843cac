import { join } from 'node:path';
import type { Addon } from '../../binding';
import { LIMITS } from '../base/limits';
import { integerFrom, oneOf } from '../base/options';
import { usableCpus } from './cpus';

function load(): Addon {
  const root = join(__dirname, '..', '..');
  try {
    return (require('node-gyp-build') as (root: string) => Addon)(root);
  } catch (cause) {
    throw new Error(
      [
        `streamscore could not load its native addon on ${process.platform}-${process.arch}.`,
        `Reason: ${(cause as Error).message.trim()}`,
        'To build it here, install CMake and a C++17 compiler, then run:',
        `  node "${join(root, 'scripts', 'install.mjs')}"`,
        'If you use a bundler, mark streamscore as external.',
      ].join('\n'),
      { cause },
    );
  }
}

export const threadCount = integerFrom(1, LIMITS.threads);

function start(addon: Addon): Addon {
  const { STREAMSCORE_ISA: isa, STREAMSCORE_THREADS: threads } = process.env;
  if (isa) addon.useIsa(oneOf(...addon.supportedIsas())(isa, 'STREAMSCORE_ISA on this CPU'));
  // Only a suggestion, so that a worker thread that starts later does not undo `setNumThreads`.
  addon.suggestThreads(
    threads
      ? threadCount(/^\d+$/.test(threads) ? Number(threads) : threads, 'STREAMSCORE_THREADS')
      : Math.min(usableCpus(), LIMITS.threads),
  );
  return addon;
}

export const addon: Addon = start(load());
