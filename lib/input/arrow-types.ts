// The parts of Apache Arrow's classes that are read. The package itself is never loaded.
import type { NumericArray } from '../../binding';
import type { Dictionary } from './tensor';

export interface ArrowType {
  readonly typeId: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly bitWidth?: number;
  readonly listSize?: number;
  readonly valueType?: ArrowType;
  readonly dictionary?: ArrowType;
}

/** Arrow's `Data`. Its `offset` applies to bitmaps alone: other buffers are already sliced. */
export interface Chunk {
  readonly type: ArrowType;
  readonly length: number;
  readonly offset: number;
  readonly nullCount: number;
  readonly nullBitmap: Uint8Array;
  readonly values: NumericArray;
  readonly valueOffsets: Int32Array | BigInt64Array;
  readonly variadicBuffers: readonly Uint8Array[];
  readonly children: readonly Chunk[];
  readonly dictionary?: Dictionary;
  slice(offset: number, length: number): Chunk;
}

export const TYPE = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  utf8: 5,
  bool: 6,
  decimal: 7,
  list: 12,
  fixedSizeList: 16,
  largeUtf8: 20,
  largeList: 21,
  utf8View: 24,
} as const;

export const HALF_PRECISION = 0;

export const isText = ({ typeId }: ArrowType): boolean =>
  typeId === TYPE.utf8 || typeId === TYPE.largeUtf8 || typeId === TYPE.utf8View;

export const isListType = ({ typeId }: ArrowType): boolean =>
  typeId === TYPE.list || typeId === TYPE.largeList || typeId === TYPE.fixedSizeList;

/** Whether a row of a chunk that has nulls is one. */
export function isNullRow({ nullBitmap, offset }: Chunk, row: number): boolean {
  const bit = offset + row;
  return (nullBitmap[bit >>> 3] & (1 << (bit & 7))) === 0;
}

/** Where the items of a list, or the bytes of a string, begin. */
export const startOf = ({ type, valueOffsets }: Chunk, row: number): number =>
  type.listSize === undefined ? Number(valueOffsets[row]) : row * type.listSize;
