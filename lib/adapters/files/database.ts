import { createRequire } from 'node:module';
import type * as Bindings from '@duckdb/node-bindings';
import { usableCpus } from '../../runtime/cpus';
import { loadPeers } from '../peers';
import { Chunk } from './chunk';
import { literal } from './sql';

type DuckDB = typeof Bindings;

/** What DuckDB said of a query, or of a file. */
export class QueryError extends Error {
  /** Without the SQL, the path of a copy, or advice on options that only DuckDB has. */
  describe(fileName: string): string {
    const [cause, next = ''] = this.message.replace(/^[\w ]+ Error: /, '').split('\n');
    const text = next.startsWith('Candidate bindings') ? `${cause} ${next}` : cause;
    return text
      .replace(/file (["']).*?\1/, () => fileName)
      .replace(/\s*(Try |Consider ).*/, '')
      .replace(/[.!\s]*$/, '.');
  }
}

/** The package's own classes make an object of each value. The bindings beneath give whole columns. */
async function loadDuckDB(entry: string): Promise<DuckDB> {
  const peers = await loadPeers<{ '@duckdb/node-api': DuckDB }>(
    entry,
    ['@duckdb/node-api'],
    async (name) => createRequire(require.resolve(name))('@duckdb/node-bindings'),
  );
  return peers['@duckdb/node-api'];
}

/** Each thread holds buffers of its own, and more than this would outrun their one reader. */
const threadCount = (): number => Math.min(usableCpus(), 8);

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
  enable_external_file_cache: 'false',
  // The default is a folder in the working directory.
  temp_directory: '',
};

/** An empty DuckDB in memory, whose queries stop when the signal aborts. */
export class Database {
  readonly #connections = new Set<Bindings.Connection>();
  #streaming: Bindings.Connection | undefined;

  private constructor(
    private readonly duckdb: DuckDB,
    private readonly database: Bindings.Database,
    private readonly signal: AbortSignal | undefined,
  ) {
    signal?.addEventListener('abort', this.#interrupt);
  }

  static async open(entry: string, signal: AbortSignal | undefined): Promise<Database> {
    const duckdb = await loadDuckDB(entry);
    const config = duckdb.create_config();
    const threads = `${threadCount()}`;
    for (const [name, value] of Object.entries({ ...SETTINGS, threads }))
      duckdb.set_config(config, name, value);
    return new Database(duckdb, await duckdb.open(':memory:', config), signal);
  }

  /** From now on, tables and sorts that outgrow a fixed amount of memory go to this folder. */
  async spillTo(folder: string): Promise<void> {
    await this.rows(`SET temp_directory = ${literal(folder)}`);
    await this.rows(`SET memory_limit = '${128 + 64 * threadCount()}MB'`);
  }

  /** The whole of a small result, whose columns are all text and never null. */
  async rows(sql: string): Promise<string[][]> {
    const connection = await this.#connect();
    try {
      const statement = await this.#call(() => this.duckdb.prepare(connection, sql));
      const result = await this.#call(() => this.duckdb.execute_prepared(statement));
      const rows: string[][] = [];
      for await (const chunk of this.#chunksOf(result)) rows.push(...chunk.textRows());
      return rows;
    } finally {
      this.#disconnect(connection);
    }
  }

  /** The name and type of each column of a query. */
  async describe(sql: string): Promise<{ name: string; type: string }[]> {
    const rows = await this.rows(`SELECT column_name, column_type FROM (DESCRIBE ${sql})`);
    return rows.map(([name, type]) => ({ name, type }));
  }

  async *stream(sql: string): AsyncGenerator<Chunk> {
    const { duckdb } = this;
    const connection = await this.#connect();
    try {
      await duckdb.query(
        connection,
        `SET enable_progress_bar = true; SET enable_progress_bar_print = false;
         SET streaming_buffer_size = '8MB'`,
      );
      // Unlike `query`, this takes one statement only.
      const statement = await this.#call(() => duckdb.prepare(connection, sql));
      const result = await this.#call(() => duckdb.execute_prepared_streaming(statement));
      this.#streaming = connection;
      yield* this.#chunksOf(result);
      if (duckdb.result_return_type(result) !== duckdb.ResultType.INVALID) return;
    } finally {
      this.#streaming = undefined;
      this.#disconnect(connection);
    }
    // A stream that meets an error just ends. Only a query that is not streamed says what it was.
    await this.rows(`SELECT max(hash(COLUMNS(*)))::VARCHAR FROM (${sql})`);
    throw new QueryError('The reading stopped before the end.');
  }

  /** How much of the current stream's input has been read, from 0 to 1. */
  get progress(): number {
    const percentage = this.#streaming ? this.duckdb.query_progress(this.#streaming).percentage : 0;
    return Math.min(Math.max(percentage / 100, 0), 1);
  }

  close(): void {
    this.signal?.removeEventListener('abort', this.#interrupt);
    this.duckdb.close_sync(this.database);
  }

  readonly #interrupt = (): void => {
    for (const connection of this.#connections) this.duckdb.interrupt(connection);
  };

  async #connect(): Promise<Bindings.Connection> {
    const connection = await this.duckdb.connect(this.database);
    this.#connections.add(connection);
    return connection;
  }

  #disconnect(connection: Bindings.Connection): void {
    this.#connections.delete(connection);
    this.duckdb.interrupt(connection);
    this.duckdb.disconnect_sync(connection);
  }

  async *#chunksOf(result: Bindings.Result): AsyncGenerator<Chunk> {
    while (true) {
      const handle = await this.#call(() => this.duckdb.fetch_chunk(result));
      const chunk = handle && new Chunk(this.duckdb, handle);
      if (!chunk?.rows) return;
      yield chunk;
    }
  }

  async #call<T>(call: () => Promise<T>): Promise<T> {
    this.signal?.throwIfAborted();
    try {
      return await call();
    } catch (error) {
      throw new QueryError((error as Error).message);
    } finally {
      this.signal?.throwIfAborted();
    }
  }
}
