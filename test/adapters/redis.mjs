import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { scratchFolder, start } from './children.mjs';

const isInstalled = spawnSync('redis-server', ['--version']).status === 0;

/** Starts a Redis for this test alone, on a Unix socket and no port. Without one, the test skips. */
export async function startRedis({ skip, task }) {
  if (!isInstalled) {
    if (process.env.CI === 'true') throw new Error('CI must install redis-server.');
    process.stderr.write(`Skipped, as redis-server is not installed: ${task.name}\n`);
    skip('redis-server is not installed');
  }
  const folder = scratchFolder();
  const path = join(folder, 'redis.sock');
  const server = start('redis-server', ['--port', '0', '--unixsocket', path, '--save', ''], {
    cwd: folder,
  });
  await server.printed(/ready to accept connections/i);
  return { connection: { path }, server };
}
