import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { importModule } from './import-module';

/**
 * The oldest version of each peer that works. package.json takes any version, since npm would
 * refuse to install streamscore beside one outside a range, even in a program that never uses it.
 */
export const OLDEST = {
  '@observablehq/plot': '0.6.11',
  linkedom: '0.14.0',
  bullmq: '5.20.0',
  ioredis: '5.0.0',
  '@duckdb/node-api': '1.5.0-r.1',
} as const;

type Peer = keyof typeof OLDEST;

/** Read from the folder, as a package's `exports` may hide its manifest. */
export function installedVersion(name: Peer): string | undefined {
  const manifest = require.resolve
    .paths(name)
    ?.map((folder) => join(folder, name, 'package.json'))
    .find(existsSync);
  return manifest && JSON.parse(readFileSync(manifest, 'utf8')).version;
}

export const isBefore = (version: string | undefined, other: string): boolean =>
  version !== undefined && version.localeCompare(other, 'en', { numeric: true }) < 0;

const NOT_FOUND = ['ERR_MODULE_NOT_FOUND', 'MODULE_NOT_FOUND'];

/** A peer that is there but cannot load, as when it lacks a package of its own, is not missing. */
function isMissing(name: string, error: unknown): boolean {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return NOT_FOUND.includes(code) && message.includes(`'${name}'`);
}

/** Loads the optional peer dependencies of an entry point, each by its package name. */
export async function loadPeers<Modules>(
  entry: string,
  names: readonly (keyof Modules & Peer)[],
  load: (name: string) => Promise<unknown> = importModule,
): Promise<Modules> {
  const modules: Record<string, unknown> = {};
  const lacking: { need: string; install: string }[] = [];
  for (const name of names) {
    const version = installedVersion(name);
    if (isBefore(version, OLDEST[name])) {
      const need = `${name} ${OLDEST[name]} or later (found ${version})`;
      lacking.push({ need, install: `${name}@latest` });
      continue;
    }
    try {
      modules[name] = await load(name);
    } catch (error) {
      if (!isMissing(name, error)) throw error;
      lacking.push({ need: name, install: name });
    }
  }
  if (lacking.length === 0) return modules as Modules;
  const needs = lacking.map(({ need }) => need).join(' and ');
  const installs = lacking.map(({ install }) => install).join(' ');
  throw Object.assign(new Error(`${entry} needs ${needs}. Run: npm install ${installs}`), {
    code: 'ERR_MODULE_NOT_FOUND',
  });
}
