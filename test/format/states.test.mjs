import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AUC, deserialize } from 'streamscore';
import { describe, expect, test } from 'vitest';
import { expectClose, refusal } from '../support/expect.mjs';
import { now, REVIVERS } from './ingredients.mjs';
import { FOLDER, SAMPLES } from './samples.mjs';

const open = (version, name, revivers = REVIVERS) =>
  deserialize(readFileSync(join(FOLDER, version, `${name}.bin`)), revivers);

describe.each(readdirSync(FOLDER))('a committed state of format %s', (version) => {
  const names = readdirSync(join(FOLDER, version)).map((file) => file.replace('.bin', ''));

  test.each(names)('%s opens whole, and merges with a new one', (name) => {
    const [make, expected, { skipped = 0, dropped, skippedByPart, aStepLater } = {}] =
      SAMPLES[name];
    const metric = open(version, name);
    for (const each of [metric, deserialize(metric.serialize(), REVIVERS)]) {
      expectClose(each.result(), expected);
      expect(each.getConfig()).toEqual(make().getConfig());
      expect([each.skipped, each.dropped]).toEqual([skipped, dropped]);
      if (skippedByPart)
        expect(each.keys().map((key) => each.get(key).skipped)).toEqual(skippedByPart);
    }
    if (aStepLater)
      expectClose(open(version, name, { now: () => now() + 1000 }).result(), aStepLater);
    expectClose(metric.mergeState([make()]).result(), make().clone().mergeState([make()]).result());
  });

  test("the sketch's buckets still lie where they did", () => {
    const edges = [-Infinity, -0x1dc * 2 ** 21, 0x113 * 2 ** -38, 1.5, 0x1dd * 2 ** 21];
    expect([...open(version, 'sketch').curve().thresholds]).toEqual(edges);
  });

  test('a missing class or function is named', () => {
    expect(() => open(version, 'custom', {})).toThrow(refusal('ERR_OPTION', /'Tally'.*classes/));
    expect(() => open(version, 'function', {})).toThrow(refusal('ERR_OPTION', /'gaps'.*functions/));
  });
});

describe('the current format', () => {
  const bytes = Buffer.from(new AUC().updateState([0, 1], [0.2, 0.7]).serialize());

  test('has every sample committed', () => {
    const files = readdirSync(join(FOLDER, `${bytes.readUInt32LE(4)}`));
    expect(files.sort()).toEqual(
      Object.keys(SAMPLES)
        .map((name) => `${name}.bin`)
        .sort(),
    );
  });

  test('opens from an unaligned view, and keeps no hold on it', () => {
    const padded = Buffer.concat([Buffer.of(0), bytes]);
    const metric = deserialize(padded.subarray(1));
    padded.fill(0);
    expect(metric.result()).toBe(1);
  });

  test('refuses a later version by name', () => {
    const later = Buffer.from(bytes);
    later.writeUInt32LE(99, 4);
    expect(() => deserialize(later)).toThrow(refusal('ERR_FORMAT', /version 99.*Upgrade/));
  });

  test('refuses every flipped byte and every cut', () => {
    for (let at = 0; at < bytes.length; at++) {
      expect(() => deserialize(Uint8Array.from(bytes).fill(bytes[at] ^ 0x10, at, at + 1))).toThrow(
        refusal('ERR_FORMAT'),
      );
      expect(() => deserialize(bytes.subarray(0, at))).toThrow(refusal('ERR_FORMAT'));
    }
  });

  test.each([undefined, 'text', [1, 2], new Float32Array(20)])('refuses %o', (value) => {
    expect(() => deserialize(value)).toThrow(refusal('ERR_TYPE'));
  });
});
