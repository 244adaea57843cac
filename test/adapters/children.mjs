import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

export const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 20 });

/** A new folder, which goes when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'streamscore-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a program, which is killed when the test ends. */
export function start(command, args, options) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const output = { stdout: '', stderr: '' };
  for (const name in output)
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  let hasEnded = false;
  const ended = once(child, 'close').then(([status]) => {
    hasEnded = true;
    return { status, ...output };
  });
  const stop = (signal) => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => stop('SIGKILL'));
  const printed = (pattern) =>
    until(() => {
      const match = output.stdout.match(pattern);
      if (!match && hasEnded) throw new Error(`${command} ended: ${output.stdout}${output.stderr}`);
      return match;
    });
  return { output, ended, stop, printed };
}

export const startNode = (args, options) => start(process.execPath, args, options);
