import { deprecate } from 'node:util';

const warnings = new Map<string, () => void>();

/** Warns once for each name, and obeys `--no-deprecation` and `--throw-deprecation`. */
export function warnDeprecated(name: string, replacement: string): void {
  let warn = warnings.get(name);
  if (!warn) {
    warn = deprecate(
      () => {},
      `${name} is deprecated. Use ${replacement}.`,
      `STREAMSCORE_${name.toUpperCase()}`,
    );
    if (!process.noDeprecation) warnings.set(name, warn);
  }
  warn();
}
