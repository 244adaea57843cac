const NOT_FOUND = ['ERR_MODULE_NOT_FOUND', 'MODULE_NOT_FOUND'];

type Loaders<Modules> = { [Name in keyof Modules]: () => Promise<Modules[Name]> };

/** A peer that is there but cannot load, as when it lacks a package of its own, is not missing. */
function isMissing(name: string, error: unknown): boolean {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return NOT_FOUND.includes(code) && message.includes(`'${name}'`);
}

/** Loads the optional peer dependencies of an entry point, each by its package name. */
export async function loadPeers<Modules>(
  entry: string,
  loaders: Loaders<Modules>,
): Promise<Modules> {
  const modules = {} as Modules;
  const missing: string[] = [];
  for (const name in loaders) {
    try {
      modules[name] = await loaders[name]();
    } catch (error) {
      if (!isMissing(name, error)) throw error;
      missing.push(name);
    }
  }
  if (missing.length === 0) return modules;
  const message = `${entry} needs ${missing.join(' and ')}. Run: npm install ${missing.join(' ')}`;
  throw Object.assign(new Error(message), { code: 'ERR_MODULE_NOT_FOUND' });
}
