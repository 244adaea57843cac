import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OLDEST } from '../../dist/adapters/peers.js';
import { ROOT } from '../support/process.mjs';
import { MANIFEST, projectWith } from '../support/project.mjs';
import { startNode } from './children.mjs';

const USE = `
import { Sum } from 'streamscore';
import { evaluateShards } from 'streamscore/bullmq';
import { renderReport } from 'streamscore/report';
const say = (error) => console.log(error.message);
await renderReport(new Sum()).catch(say);
await evaluateShards(new Sum(), [1], { connection: { path: 'unused.sock' } }).catch(say);
`;

async function errorsIn(cwd) {
  const { stdout, stderr } = await startNode(['--input-type=module', '--eval', USE], { cwd }).ended;
  expect(stderr).toBe('');
  return stdout.trim().split('\n');
}

test('missing peers are named, with the command that installs them', async () => {
  expect(await errorsIn(projectWith())).toEqual([
    'streamscore/report needs @observablehq/plot and linkedom. Run: npm install @observablehq/plot linkedom',
    'streamscore/bullmq needs bullmq and ioredis. Run: npm install bullmq ioredis',
  ]);
});

test('a peer that is there is not asked for, even if it is broken', async () => {
  const project = projectWith('linkedom');
  mkdirSync(join(project, 'node_modules/bullmq'));
  writeFileSync(join(project, 'node_modules/bullmq/index.js'), "require('its-own-dependency');");
  const [report, bullmq] = await errorsIn(project);
  expect(report).toMatch(/npm install @observablehq\/plot$/);
  expect(bullmq).toContain("Cannot find module 'its-own-dependency'");
});

test('a peer that is too old is named, with the version that is needed', async () => {
  const project = projectWith();
  mkdirSync(join(project, 'node_modules/bullmq'));
  writeFileSync(join(project, 'node_modules/bullmq/package.json'), '{ "version": "5.9.0" }');
  expect((await errorsIn(project))[1]).toBe(
    'streamscore/bullmq needs bullmq 5.20.0 or later (found 5.9.0). Run: npm install bullmq@latest',
  );
});

test.each(Object.entries(MANIFEST.peerDependencies))(
  'no version of %s blocks an install, and the docs state the oldest that works',
  (name, range) => {
    expect([range, MANIFEST.peerDependenciesMeta[name].optional]).toEqual(['*', true]);
    expect(readFileSync(join(ROOT, 'docs/platforms.md'), 'utf8')).toContain(
      `| \`${name}\` | ${OLDEST[name]} |`,
    );
  },
);

test('the declarations of every entry point compile without the peers', async () => {
  const cwd = projectWith('@types/node');
  writeFileSync(
    join(cwd, 'use.mts'),
    `import { AUC, MetricSet } from 'streamscore';
    import { evaluateShards, startWorker } from 'streamscore/bullmq';
    import { renderReport } from 'streamscore/report';
    const connection = { path: 'redis.sock' };
    const metric = new MetricSet({ auc: new AUC() });
    const result: { auc: number } = await evaluateShards(metric, ['a'], { connection });
    const page: string = await renderReport(metric);
    await startWorker((shard: string) => [{ yTrue: [1], yPred: [shard.length] }], { connection });
    // @ts-expect-error: there is no default connection.
    await evaluateShards(metric, ['a'], {});`,
  );
  const flags = '--strict --noEmit --module nodenext --lib es2023 --types node'.split(' ');
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(await startNode([tsc, ...flags, 'use.mts'], { cwd }).ended).toMatchObject({
    status: 0,
    stdout: '',
  });
});
