// node examples/bullmq.mjs work REDIS            on each machine
// node examples/bullmq.mjs run REDIS FILE...     once
// REDIS is a redis:// URL or the path of a socket. Each file is CSV, JSON Lines or Parquet with the
// columns label and score, and every worker must be able to open the files.
import { resolve } from 'node:path';
import { AUC } from 'streamscore';
import { evaluateShards, startWorker } from 'streamscore/bullmq';
import { readBatches } from 'streamscore/files';

/** @type {import('streamscore/bullmq').ShardLoader<string>} */
const load = (path, { signal }) => readBatches(path, { label: 'label', score: 'score', signal });

async function main() {
  const [role, redis = '', ...files] = process.argv.slice(2);
  const connection = redis.includes('://') ? { url: redis } : { path: redis };
  if (role === 'work') {
    const worker = await startWorker(load, { connection });
    for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => worker.close());
    console.log('Waiting for shards');
  } else if (role === 'run' && files.length > 0) {
    const shards = files.map((file) => resolve(file));
    console.log(`AUC ${await evaluateShards(new AUC({ mode: 'sketch' }), shards, { connection })}`);
  } else {
    throw new Error('Usage: bullmq.mjs work REDIS, or bullmq.mjs run REDIS FILE...');
  }
}

await main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
