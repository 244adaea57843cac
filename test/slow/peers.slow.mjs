// The adapters' own tests, against the oldest peers that they accept.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OLDEST } from '../../dist/adapters/peers.js';
import { ROOT } from '../support/process.mjs';
import { installInto } from '../support/project.mjs';
import { projectFromRegistry, run } from './tools.mjs';

const oldest = (name) => `${name}@${OLDEST[name]}`;

test.each([
  ['report', [oldest('@observablehq/plot'), oldest('linkedom')]],
  ['files', [oldest('@duckdb/node-api')]],
  ['bullmq', [oldest('bullmq'), 'ioredis@5']],
  // BullMQ 5 brings an ioredis of its own, so only 6 uses the oldest.
  ['bullmq', ['bullmq@6.0.0', oldest('ioredis')]],
])('the %s tests pass with %j', (adapter, packages) => {
  const cwd = installInto(projectFromRegistry(...packages), 'vitest');
  for (const path of ['test', 'vitest.config.mjs'])
    cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
  const args = ['node_modules/vitest/vitest.mjs', 'run', `test/adapters/${adapter}`];
  expect(run(process.execPath, args, { cwd })).toMatch(/Tests +\d+ passed/);
});
