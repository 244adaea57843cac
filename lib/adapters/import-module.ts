import { runInThisContext } from 'node:vm';

/** As `import()`, which in a vm context such as Jest's needs `--experimental-vm-modules`. */
export async function importModule(name: string): Promise<unknown> {
  try {
    return await import(name);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!String(code).startsWith('ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING')) throw error;
    // Jest's `require` and `process` are copies that cannot load ES modules. Node's own can.
    const host: NodeJS.Process = runInThisContext('process');
    if (!host.features.require_module) throw error;
    return host.getBuiltinModule('node:module').createRequire(__filename)(name);
  }
}
