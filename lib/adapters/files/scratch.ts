import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

/** A private folder for copies. It is made when first needed, and goes at once on an abort. */
export class Scratch {
  #folder: string | undefined;
  #count = 0;

  constructor(private readonly signal: AbortSignal | undefined) {}

  newPath(): string {
    this.signal?.throwIfAborted();
    if (!this.#folder) {
      this.#folder = mkdtempSync(join(tmpdir(), 'streamscore-'));
      this.signal?.addEventListener('abort', this.clear);
      process.on('exit', this.clear);
    }
    return join(this.#folder, `${this.#count++}`);
  }

  /** Gives the path of a new file with this content. */
  async write(content: AsyncIterable<string | Uint8Array>): Promise<string> {
    const path = this.newPath();
    await pipeline(content, createWriteStream(path), { signal: this.signal });
    return path;
  }

  readonly clear = (): void => {
    if (!this.#folder) return;
    this.signal?.removeEventListener('abort', this.clear);
    process.off('exit', this.clear);
    try {
      rmSync(this.#folder, { recursive: true, force: true, maxRetries: 2 });
      this.#folder = undefined;
    } catch {
      // Windows keeps a file that is still open. That must not hide the result or the real error.
    }
  };
}
