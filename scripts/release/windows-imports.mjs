import { createRequire } from 'node:module';

/**
 * C++ that finds N-API in whichever program loads the addon. An import library would name that
 * program, and it is not node.exe under Electron, Bun or Deno. A call of an imported function goes
 * through a pointer named `__imp_` and its name, so defining those pointers is all that it takes.
 */
export function windowsImports() {
  /** @type {Record<string, string[]>} */
  const lists = createRequire(import.meta.url)('node-api-headers').symbols.v8;
  const pointers = Object.values(lists)
    .flat()
    .map((name) => `FARPROC __imp_${name} = GetProcAddress(GetModuleHandleW(nullptr), "${name}");`);
  return ['#include <windows.h>', 'extern "C" {', ...pointers, '}', ''].join('\n');
}
