import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Addon } from '../../binding';
import { LIMITS } from '../base/limits';
import { integerFrom, oneOf } from '../base/options';
import { usableCpus } from './cpus';

const ROOT = join(__dirname, '..', '..');

/** Whether a bundler has moved this file out of the package's folder. */
function isBundled(): boolean {
  try {
    return JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).name !== 'streamscore';
  } catch {
    return true;
  }
}

/** The likeliest comes first. */
function remedies(): string[] {
  if (isBundled()) {
    return [
      'It seems to be bundled. Mark streamscore as external in your bundler, and deploy it in node_modules.',
    ];
  }
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  const mayBeMusl =
    process.platform === 'linux' && !header.glibcVersionRuntime && !process.env.LIBC;
  return [
    ...(mayBeMusl ? ['On a musl system other than Alpine, set the variable LIBC=musl.'] : []),
    'To build it here, install CMake and a C++17 compiler, then run:',
    `  node "${join(ROOT, 'scripts', 'install.mjs')}"`,
  ];
}

function load(): Addon {
  try {
    return (require('node-gyp-build') as (root: string) => Addon)(ROOT);
  } catch (cause) {
    throw new Error(
      [
        `streamscore could not load its native addon on ${process.platform}-${process.arch}.`,
        ...remedies(),
        `Reason: ${(cause as Error).message.trim()}`,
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

/** A copy, since V8 keeps an object that N-API has filled as a dictionary, which is slow to read. */
export const addon: Addon = start({ ...load() });
