import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../support/process.mjs';

test('ported calls and nested wrappers are fully typed', () => {
  const files = [
    'tf1/ported.mts',
    'compose/nested.mts',
    'decide/types.mts',
    'metrics/values.mts',
  ].map((file) => join(ROOT, 'test', file));
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: ['node'],
    lib: ['lib.es2023.d.ts'],
    module: ts.ModuleKind.NodeNext,
  };
  const host = ts.createCompilerHost(options);
  const faults = ts.getPreEmitDiagnostics(ts.createProgram(files, options, host));
  expect(ts.formatDiagnostics(faults, host)).toBe('');
});
