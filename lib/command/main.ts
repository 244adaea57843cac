import { CommanderError } from 'commander';
import { conclude } from './conclude';
import { evaluateFiles } from './eval';
import { programOf } from './flags';
import { mergeStates } from './merge';
import { complain, warn } from './terminal';

const FAILED_GATE = 1;
const BAD_CALL = 2;

/** Lets the work remove its copies, and then dies of the signal, which is how a shell knows to stop too. */
function stopOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(name, () => {
      controller.abort();
      process.kill(process.pid, name);
    });
  }
  return controller.signal;
}

/** Node's own status for a crash is 1, which would pass for a failed gate. */
function fail(error: unknown): void {
  process.exitCode = BAD_CALL;
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_CALL;
  else if (error instanceof Error && 'code' in error) complain(error.message);
  else console.error(error);
}

export async function main(args: readonly string[]): Promise<void> {
  const signal = stopOnSignals();
  process.removeAllListeners('warning').on('warning', ({ message }) => warn(message));
  process.on('uncaughtException', (error) => {
    fail(error);
    process.exit();
  });
  // A reader such as `head` may leave early, which changes no verdict.
  process.stdout.on(
    'error',
    (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || fail(error),
  );

  const exitBy = (hasPassed: boolean): void => {
    process.exitCode ??= hasPassed ? 0 : FAILED_GATE;
  };
  const program = programOf({
    evaluate: async (files, flags) =>
      exitBy(await conclude(await evaluateFiles(files, flags, signal), flags)),
    merge: async (files, flags) => exitBy(await conclude(await mergeStates(files, flags), flags)),
  });
  await program.parseAsync(args, { from: 'user' }).catch(fail);
}
