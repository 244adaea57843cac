import type * as Bindings from '@duckdb/node-bindings';

/** DuckDB holds a string in 16 bytes: its length, then the text if it fits, or a prefix and a pointer. */
export const STRING_BYTES = 16;
export const INLINE_LENGTH = 12;

/** Up to 2,048 rows of a result. Nulls are not told apart, so a query must give none. */
export class Chunk {
  readonly rows: number;

  constructor(
    private readonly duckdb: typeof Bindings,
    private readonly handle: Bindings.DataChunk,
  ) {
    this.rows = duckdb.data_chunk_get_size(handle);
  }

  /** A column whose values take `width` bytes each. */
  bytes(column: number, width: number): Buffer {
    const vector = this.duckdb.data_chunk_get_vector(this.handle, column);
    const { buffer, byteOffset, length } = this.duckdb.vector_get_data(vector, this.rows * width);
    return Buffer.from(buffer, byteOffset, length);
  }

  /** `strings` is the `bytes` of a column of text. */
  textAt(strings: Buffer, row: number): string {
    const at = row * STRING_BYTES;
    const length = strings.readUInt32LE(at);
    if (length <= INLINE_LENGTH) return strings.toString('utf8', at + 4, at + 4 + length);
    const pointer = strings.byteOffset + at + 8;
    const text = this.duckdb.get_data_from_pointer(strings.buffer as ArrayBuffer, pointer, length);
    return Buffer.from(text.buffer, text.byteOffset, length).toString();
  }

  /** The columns that are not text read as empty. */
  textRows(): string[][] {
    const { duckdb, handle } = this;
    const columns = Array.from({ length: duckdb.data_chunk_get_column_count(handle) }, (_, i) => {
      const type = duckdb.vector_get_column_type(duckdb.data_chunk_get_vector(handle, i));
      return duckdb.get_type_id(type) === duckdb.Type.VARCHAR && this.bytes(i, STRING_BYTES);
    });
    return Array.from({ length: this.rows }, (_, row) =>
      columns.map((strings) => (strings ? this.textAt(strings, row) : '')),
    );
  }
}
