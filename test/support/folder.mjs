import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** An empty folder. It is removed when the test ends, or whenever `later` calls back. */
export function temporaryFolder(later = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'streamscore-'));
  later(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
