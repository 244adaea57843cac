// Each entry point as the only one that a program imports, from an installed copy.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Mean, MetricSet, Sliced, Sum } from 'streamscore';
import { evaluateShards } from 'streamscore/bullmq';
import { describe, expect, test } from 'vitest';
import { startNode } from './adapters/children.mjs';
import { startRedis } from './adapters/redis.mjs';
import { ROOT } from './support/process.mjs';
import { projectWith } from './support/project.mjs';

describe('alone in a process,', () => {
  test.each([
    ['', 'it.deserialize(new it.Sum().updateState([1, 2]).serialize()).result()', '3'],
    ['/v1', 'it.recall([1, 1], [1, 0])[1]()', '0.5'],
    ['/contrib', 'it.streaming_covariance([1, 3], [2, 6])[1]()', '4'],
    // A metric can come only from the main entry point.
    ['/report', 'await it.renderReport({}).catch((error) => error.code)', 'ERR_OPTION'],
  ])('streamscore%s works', async (entry, expression, expected) => {
    const source = `import * as it from 'streamscore${entry}'; console.log(String(${expression}));`;
    const { ended } = startNode(['--input-type=module', '--eval', source], { cwd: projectWith() });
    expect(await ended).toEqual({ status: 0, stdout: `${expected}\n`, stderr: '' });
  });

  test('streamscore/bullmq runs the built-in metrics', async (context) => {
    const { connection } = await startRedis(context);
    const source = `require('streamscore/bullmq').startWorker(
      (values) => [{ keys: 'a', values }], ${JSON.stringify({ connection })})`;
    startNode(['--eval', source], { cwd: projectWith('bullmq', 'ioredis') });
    const metric = new Sliced(new MetricSet({ sum: new Sum(), mean: new Mean() }));
    const result = await evaluateShards(metric, [[1, 2], [6]], { connection });
    expect(result.get('a')).toEqual({ sum: 9, mean: 3 });
  });
});

const INFERRED = {
  '': `
    const set = new it.MetricSet({ auc: new it.AUC(), f1: new it.F1Score(), r2: new it.R2Score() });
    export const ofSet = () => set.result();
    export const ofSlices = () => new it.Sliced(set).result();
    export const keys = () => new it.Sliced(set).keys();
    export const ofWindow = () => new it.Windowed(set, { windowMs: 1 } as it.WindowedOptions).result();
    export const ofAny = <M extends it.AnyMetric>(metric: M) => it.evaluate(metric, []);
    export const ofMembers = <M extends it.Members>(members: M) => new it.MetricSet(members).result();
    export const options = (given: ConstructorParameters<typeof it.Precision>[0]) => ({ given });`,
  '/v1': `
    export const options = (given: Parameters<typeof it.auc>[2]) => ({ given });
    export const tensor = () => it.mean_tensor([1])[0]();`,
  '/contrib': `
    export const interval = () => it.auc_with_confidence_intervals([1], [1]);
    export const union = () => it.set_union([[1]], [[2]]);
    export const pairs = () => it.aggregate_metrics(it.count([1]));`,
  '/files': `
    export const batches = (options: it.ReadOptions) => it.readBatches('a.csv', options);`,
  '/report': `
    export const metric = (given: Parameters<typeof it.renderReport>[0]) => ({ given });`,
  '/bullmq': `
    export const revivers = (options: it.ShardWorkerOptions) => options.revivers;
    export const batches = (load: it.ShardLoader<string>, signal: AbortSignal) => load('', { signal });`,
};

test.each(Object.entries(INFERRED))(
  'types inferred from streamscore%s can be written to declarations',
  async (entry, source) => {
    const cwd = projectWith('@types/node');
    writeFileSync(join(cwd, 'use.mts'), `import * as it from 'streamscore${entry}';${source}`);
    const flags = '--strict --declaration --skipLibCheck --module nodenext --types node'.split(' ');
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const { ended } = startNode([tsc, ...flags, '--lib', 'es2023', 'use.mts'], { cwd });
    expect(await ended).toMatchObject({ status: 0, stdout: '' });
  },
);
