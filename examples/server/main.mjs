// node examples/server/main.mjs [--host H] [--port P] [--checkpoint FILE] [--every MILLISECONDS] [--by KEY]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { createApp } from './app.mjs';
import { restore, saverOf } from './checkpoint.mjs';
import { createMetric } from './metric.mjs';

async function main() {
  const { values: options } = parseArgs({
    options: {
      host: { type: 'string' },
      port: { type: 'string' },
      checkpoint: { type: 'string' },
      every: { type: 'string' },
      by: { type: 'string' },
    },
  });
  const {
    host = '127.0.0.1',
    port = '8080',
    checkpoint = 'metrics.checkpoint',
    every = '5000',
  } = options;
  if (!/^[1-9]\d{0,8}$/.test(every)) throw new Error(`--every takes milliseconds, not ${every}.`);

  const metric = await restore(checkpoint, createMetric(options.by));
  const save = saverOf(checkpoint, metric);
  const app = createApp({ metric });

  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());

  // Listening comes first, so that a second server on the same port cannot touch the file.
  const address = await app.listen({ host, port: Number(port) });
  try {
    await save();
    console.log(`Listening on ${address}`);
    while (await sleep(Number(every), true, { signal: stop.signal }).catch(() => false)) {
      await save().catch((error) => console.error(`Not saved: ${error.message}`));
    }
  } finally {
    await app.close();
  }
  await save();
}

await main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
