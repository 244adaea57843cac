// The byte format, little-endian throughout:
//
//   "SSCR" | version: uint32 | length of the JSON: uint32 | JSON | arrays | SHA-256 of all before it
//
// The JSON holds the value. What JSON lacks is written as { "$": kind, "value": ... }; for a typed
// array the kind is its class and the value its length, and its bytes follow in the same order.
import { createHash } from 'node:crypto';
import { isMap, isSet } from 'node:util/types';
import type { NumericArray } from '../../binding';
import { refusal, show, ValueError } from '../base/errors';
import { mapFields } from '../base/fields';
import { checkLimit, LIMITS } from '../base/limits';
import { isPlainObject } from '../base/options';
import { type ArrayType, isTypedArray, typeOf } from '../base/typed-arrays';
import { damaged, savedCount, savedList, savedRecord, verify } from './saved';

const FORMAT_VERSION = 2;

const MAGIC = 'SSCR';
const HEADER_BYTES = 12;
const CHECKSUM_BYTES = 32;
/** Each wrapper takes a few levels, and a custom state some more. */
const DEEPEST = 8 * LIMITS.nesting;
/** Below the longest string that V8 makes. */
const LONGEST_JSON = 2 ** 28;

const ARRAY_TYPES = new Map<unknown, ArrayType>(
  [
    Int8Array,
    Uint8Array,
    Uint8ClampedArray,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    BigInt64Array,
    BigUint64Array,
    Float32Array,
    Float64Array,
  ].map((type) => [type.name, type]),
);

const bytesOf = (array: NumericArray): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

const checksumOf = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

function toJson(value: unknown, arrays: NumericArray[], depth: number): unknown {
  checkLimit('the depth of the state', depth, DEEPEST);
  const inner = (item: unknown): unknown => toJson(item, arrays, depth + 1);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value === undefined) return { $: 'undefined' };
  if (typeof value === 'number')
    return Number.isFinite(value) ? value : { $: 'number', value: `${value}` };
  if (typeof value === 'bigint') return { $: 'bigint', value: `${value}` };
  if (Array.isArray(value)) return Array.from(value, inner);
  if (isTypedArray(value) && ARRAY_TYPES.has(typeOf(value))) {
    arrays.push(value);
    return { $: typeOf(value), value: value.length };
  }
  if (isMap(value)) return { $: 'Map', value: inner([...value]) };
  if (isSet(value)) return { $: 'Set', value: inner([...value]) };
  if (isPlainObject(value))
    return '$' in value
      ? { $: 'Object', value: inner(Object.entries(value)) }
      : mapFields(value, inner);
  throw refusal(
    'ERR_TYPE',
    "a metric's options and state",
    'plain data, typed arrays, Maps or Sets',
    show(value),
  );
}

export function encode(value: unknown): Uint8Array {
  const arrays: NumericArray[] = [];
  const json = JSON.stringify(toJson(value, arrays, 0));
  const jsonBytes = Buffer.byteLength(json);
  const size = arrays.reduce((sum, array) => sum + array.byteLength, HEADER_BYTES + jsonBytes);
  checkLimit('the size of the serialised options and keys', jsonBytes, LONGEST_JSON);
  checkLimit('the serialised size', size + CHECKSUM_BYTES, LIMITS.serializedBytes);

  const bytes = new Uint8Array(size + CHECKSUM_BYTES);
  const buffer = Buffer.from(bytes.buffer);
  buffer.write(MAGIC);
  buffer.writeUInt32LE(FORMAT_VERSION, 4);
  buffer.writeUInt32LE(jsonBytes, 8);
  let at = HEADER_BYTES + buffer.write(json, HEADER_BYTES, jsonBytes);
  for (const array of arrays) {
    bytes.set(bytesOf(array), at);
    at += array.byteLength;
  }
  bytes.set(checksumOf(bytes.subarray(0, size)), size);
  return bytes;
}

/** `take` gives the next so many bytes of the arrays, and throws if there are fewer. */
function fromJson(json: unknown, take: (count: number) => Uint8Array, depth: number): unknown {
  verify(depth <= DEEPEST, 'nesting');
  const inner = (item: unknown): unknown => fromJson(item, take, depth + 1);
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(inner);
  if (!('$' in json)) return mapFields(json, inner);

  const { $: kind, value } = savedRecord(json, 'value');
  const entries = (): [PropertyKey, unknown][] =>
    savedList(inner(value), 'entries') as [PropertyKey, unknown][];
  if (kind === 'undefined') return undefined;
  if (kind === 'number') return Number(value);
  if (kind === 'bigint') return BigInt(String(value));
  if (kind === 'Map') return new Map(entries());
  if (kind === 'Set') return new Set<unknown>(entries());
  if (kind === 'Object') return Object.fromEntries(entries());

  const Type = ARRAY_TYPES.get(kind);
  verify(Type !== undefined, 'kind of value');
  const length = savedCount(value, 'array length');
  const source = take(length * Type.BYTES_PER_ELEMENT);
  const array = new Type(length);
  bytesOf(array).set(source);
  return array;
}

export function decode(bytes: Uint8Array): { version: number; value: unknown } {
  checkLimit('the serialised size', bytes.length, LIMITS.serializedBytes);
  if (bytes.length < HEADER_BYTES + CHECKSUM_BYTES) throw damaged('too short');
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length - CHECKSUM_BYTES);
  if (body.toString('latin1', 0, 4) !== MAGIC) throw damaged('they do not begin as one');
  const version = body.readUInt32LE(4);
  if (version === 0 || version > FORMAT_VERSION) {
    throw new ValueError(
      'ERR_FORMAT',
      `The state has format version ${version}, and this streamscore reads up to version ${FORMAT_VERSION}. Upgrade streamscore.`,
    );
  }
  if (!checksumOf(body).equals(bytes.subarray(body.length)))
    throw damaged('the checksum does not match');

  let at = HEADER_BYTES;
  const take = (count: number): Buffer => {
    verify(count <= body.length - at, 'length');
    at += count;
    return body.subarray(at - count, at);
  };
  verify(body.readUInt32LE(8) <= LONGEST_JSON, 'length');
  const value = fromJson(JSON.parse(take(body.readUInt32LE(8)).toString()), take, 0);
  verify(at === body.length, 'length');
  return { version, value };
}
