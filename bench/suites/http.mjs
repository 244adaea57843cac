// The example server under a bounded load on the loopback, beside the same server doing nothing.
import { fork } from 'node:child_process';
import { on } from 'node:events';
import { createRequire } from 'node:module';
import { agree } from '../answers.mjs';
import { Data } from '../data.mjs';
import { median, quantile, race } from '../race.mjs';
import { atMost, bytes, count, duration, printTable, rate, verdict } from '../report.mjs';

const ROWS = 10_000;
const CONNECTIONS = 8;
/** One batch kept in a thousand would show as more growth than this. */
const FLAT_BYTES = 2e6;

/** @typedef {import('node:events').EventEmitter & Promise<{ '2xx': number }>} Load */

/** @param {'evaluating' | 'idle'} kind */
async function startServer(kind) {
  const child = fork(new URL('../processes/server.mjs', import.meta.url), [kind]);
  const ended = new AbortController();
  child.on('exit', () => ended.abort(new Error(`The ${kind} server stopped.`)));
  const messages = on(child, 'message', { signal: ended.signal });
  const receive = async () => (await messages.next()).value[0];
  return {
    url: String(await receive()),
    accepted: 0,
    /** @type {number[]} */
    latencies: [],
    /** @returns {Promise<{ live: number, rss: number }>} */
    memory() {
      child.send('memory');
      return receive();
    },
    stop: () => child.disconnect(),
  };
}

/**
 * Posts so many batches, and gives the milliseconds until the last reply.
 * @param {Awaited<ReturnType<typeof startServer>>} server
 * @param {Buffer} body
 * @param {number} amount
 */
async function post(server, body, amount) {
  /** @type {(options: object) => Load} */
  const autocannon = createRequire(import.meta.url)('autocannon');
  const start = performance.now();
  let end = start;
  const load = autocannon({
    url: `${server.url}/batches`,
    method: 'POST',
    headers: { 'content-type': 'application/octet-stream' },
    body,
    amount,
    connections: CONNECTIONS,
    bailout: 1,
    sampleInt: 50,
  });
  // autocannon's own summary has only whole milliseconds, and ends at its next sample.
  load.on('response', (_client, _status, _bytes, ms) => {
    server.latencies.push(ms);
    end = performance.now();
  });
  agree('Batches accepted and batches sent', (await load)['2xx'], amount);
  server.accepted += amount * ROWS;
  return end - start;
}

/** @param {import('../run.mjs').Bench} bench */
export async function http({ pace, isQuick }) {
  const { labels, scores } = new Data(ROWS).uniform();
  const body = Buffer.concat([labels, scores].map(({ buffer }) => Buffer.from(buffer)));
  const amount = isQuick ? 40 : 2500;
  const servers = await Promise.all([startServer('evaluating'), startServer('idle')]);
  const timers = servers.map((server) => () => post(server, body, amount));
  const memories = () => Promise.all(servers.map((server) => server.memory()));

  await race(timers, { rounds: 2, turnMs: 0 }); // Compiling is neither latency nor growth.
  for (const server of servers) server.latencies = [];
  const before = await memories();
  const times = await race(timers, { ...pace, turnMs: 0 });
  const after = await memories();

  const [{ url, accepted }] = servers;
  const { rows } = /** @type {{ rows: number }} */ (await (await fetch(`${url}/result`)).json());
  for (const server of servers) server.stop();
  agree('Rows counted and rows accepted', rows, accepted);

  printTable(
    'The example server',
    `autocannon posts ${count(amount)} binary batches of ${count(ROWS)} rows a round, over
    ${CONNECTIONS} loopback connections and from the same CPUs. Memory is read after a warm-up and at
    the end, once garbage is collected.`,
    servers.map(({ latencies }, i) => ({
      Server: ['Evaluating', 'No evaluation'][i],
      'M rows/s': rate(amount * ROWS, median(times[i])),
      'p99 latency': duration(quantile(latencies, 0.99)),
      'Growth of live memory': atMost(bytes, after[i].live - before[i].live, FLAT_BYTES),
      Resident: `${bytes(before[i].rss)} → ${bytes(after[i].rss)}`,
      ...(i === 0 && {
        'Rows counted': `${count(rows)} of ${count(accepted)}: ${verdict(rows === accepted)}`,
      }),
    })),
  );
}
