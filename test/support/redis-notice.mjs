import { spawnSync } from 'node:child_process';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

/** Vitest's global setup. What it returns runs after the summary, where the notice is seen. */
export function setup() {
  if (hasRedis) return undefined;
  if (process.env.CI === 'true') throw new Error('CI must install redis-server.');
  return () => console.warn('The BullMQ tests were skipped, as redis-server is not installed.');
}
