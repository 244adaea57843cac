import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'streamscore';
import { renderReport } from 'streamscore/report';
import { expect, test } from 'vitest';
import { startRedis } from '../adapters/redis.mjs';
import { ROOT } from '../support/process.mjs';
import { installInto, MANIFEST } from '../support/project.mjs';
import { projectFromRegistry, run } from './tools.mjs';

test.for([29, 30])('Jest %i needs no flags and no configuration', async (version, context) => {
  const { connection } = await startRedis(context);
  const cwd = projectFromRegistry(`jest@${version}`);
  installInto(cwd, ...Object.keys(MANIFEST.peerDependencies));
  copyFileSync(join(ROOT, 'test/slow/in-jest.cjs'), join(cwd, 'use.test.js'));
  run(process.execPath, ['node_modules/jest/bin/jest.js', '--testTimeout=60000'], {
    cwd,
    env: { REDIS_SOCKET: connection.path },
  });
  const page = await renderReport(deserialize(readFileSync(join(cwd, 'auc.bin'))));
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toBe(page);
});
