import { expect } from 'vitest';

/** Compares numbers, lists, Maps and records deeply. The tolerance is relative above 1. */
export function expectClose(actual, expected, tolerance = 1e-12, path = 'value') {
  if (typeof expected === 'number') {
    const allowed = tolerance * Math.max(1, Math.abs(expected));
    const isNear =
      typeof actual === 'number' &&
      Number.isFinite(expected) &&
      Math.abs(actual - expected) <= allowed;
    if (!isNear) expect(actual, path).toBe(expected);
  } else if (typeof expected !== 'object' || expected === null) {
    expect(actual, path).toBe(expected);
  } else if (Symbol.iterator in expected) {
    const [got, wanted] = [[...actual], [...expected]];
    if (got.length !== wanted.length) expect(got, path).toHaveLength(wanted.length);
    for (const [i, item] of wanted.entries()) expectClose(got[i], item, tolerance, `${path}[${i}]`);
  } else {
    expect(Object.keys(actual).sort(), path).toEqual(Object.keys(expected).sort());
    for (const key in expected)
      expectClose(actual[key], expected[key], tolerance, `${path}.${key}`);
  }
}

/** Matches a `ValueError`, for `toThrow` and `rejects.toThrow`. */
export function refusal(code, message = /./) {
  const text =
    typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message);
  return expect.objectContaining({ name: 'ValueError', code, message: text });
}
