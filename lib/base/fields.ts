// Records built by assignment, which is several times as quick as `Object.fromEntries`.

/** As an assignment, except that `__proto__` is a name like any other. */
export function setField<T>(record: Record<string, T>, name: string, value: T): void {
  if (name !== '__proto__') record[name] = value;
  else
    Object.defineProperty(record, name, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
}

export function mapFields(
  record: object,
  map: (value: unknown) => unknown,
): Record<string, unknown> {
  const mapped: Record<string, unknown> = {};
  for (const name of Object.keys(record)) setField(mapped, name, map(Reflect.get(record, name)));
  return mapped;
}
