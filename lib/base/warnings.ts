const emitted = new Set<string>();

/** Emits a process warning, once for each code. */
export function warnOnce(code: string, message: string): void {
  if (emitted.has(code)) return;
  emitted.add(code);
  process.emitWarning(message, { code: `STREAMSCORE_${code}` });
}

export const hasWarned = (code: string): boolean => emitted.has(code);
