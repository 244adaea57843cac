// A worker process. A shard's `trouble` happens once, to whichever worker takes it first.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startWorker } from 'streamscore/bullmq';
import { batchesOf, Lengths } from './shards.mjs';

const [path, folder] = process.argv.slice(2);

async function* load(shard) {
  const [first, second] = batchesOf(shard);
  yield first;
  const mark = join(folder, `${shard.trouble}`);
  if (shard.trouble && !existsSync(mark)) {
    writeFileSync(mark, '');
    console.log(`${shard.trouble} in shard ${shard.seed}`);
    if (shard.trouble === 'throws') throw new Error('The disk hiccuped');
    await new Promise(() => {});
  }
  yield second;
}

const worker = await startWorker(load, {
  connection: { path },
  lockMs: 1000,
  revivers: { classes: [Lengths] },
});
process.once('SIGTERM', () => worker.close());
console.log('ready');
