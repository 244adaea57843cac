// Floats of 16 bits, for the few readers that are not kernels. Those use native/kernels/convert.h.
import type { HalfFormat } from '../../binding';

const FRACTION_BITS = { float16: 10, bfloat16: 7 } as const;

function decode(bits: number, fractionBits: number): number {
  const topExponent = 2 ** (15 - fractionBits) - 1;
  const exponent = (bits >> fractionBits) & topExponent;
  const fraction = (bits / 2 ** fractionBits) % 1;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === topExponent) return fraction === 0 ? sign * Infinity : NaN;
  const significand = exponent === 0 ? 2 * fraction : 1 + fraction;
  return sign * significand * 2 ** (exponent - (topExponent >> 1));
}

const tables: Partial<Record<HalfFormat, Float32Array>> = {};

/** The value of each pattern of bits. */
export function valuesOfHalves(format: HalfFormat): Float32Array {
  tables[format] ??= new Float32Array(2 ** 16).map((_, bits) =>
    decode(bits, FRACTION_BITS[format]),
  );
  return tables[format];
}

export function widenHalves(bits: Uint16Array, format: HalfFormat): Float32Array {
  const table = valuesOfHalves(format);
  const values = new Float32Array(bits.length);
  for (let i = 0; i < bits.length; i++) values[i] = table[bits[i]];
  return values;
}
