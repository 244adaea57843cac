import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { hasRedis } from '../support/redis-notice.mjs';
import { scratchFolder, start, until } from './children.mjs';

async function startServer({ skip }, cwd, args) {
  if (!hasRedis) skip('redis-server is not installed');
  const server = start('redis-server', [...args.map(String), '--save', ''], { cwd });
  await server.printed(/ready to accept connections/i);
  return server;
}

/** Starts a Redis for this test alone, on a Unix socket and no port. Without one, the test skips. */
export async function startRedis(context) {
  const folder = scratchFolder();
  const path = join(folder, 'redis.sock');
  const server = await startServer(context, folder, ['--port', 0, '--unixsocket', path]);
  return { connection: { path }, server };
}

const HOST = '127.0.0.1';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Starts a Redis Cluster of two nodes on loopback, and gives their addresses. */
export async function startCluster(context) {
  const [a, busA, b, busB] = await freePorts(4);
  const command = (port, words) =>
    spawnSync('redis-cli', ['-h', HOST, '-p', `${port}`, 'cluster', ...words.split(' ')]).stdout;
  for (const [port, bus, slots] of [
    [a, busA, '0 8191'],
    [b, busB, '8192 16383'],
  ]) {
    const flags = `--bind ${HOST} --port ${port} --cluster-port ${bus} --cluster-enabled yes`;
    await startServer(context, scratchFolder(), flags.split(' '));
    command(port, `addslotsrange ${slots}`);
  }
  command(a, `meet ${HOST} ${b} ${busB}`);
  await until(() => [a, b].every((port) => command(port, 'info').includes('cluster_state:ok')));
  return [a, b].map((port) => ({ host: HOST, port }));
}
