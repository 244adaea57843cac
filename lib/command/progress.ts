import type { SingleBar } from 'cli-progress';

/** Work that ends sooner shows no bar. */
const DELAY_MS = 500;

/** A bar on standard error, if that is a terminal. */
export class Progress {
  #bar: SingleBar | undefined;
  #shown = { share: 0, rows: 0 };
  readonly #timer = process.stderr.isTTY ? setTimeout(() => this.#start(), DELAY_MS) : undefined;

  #start(): void {
    const { SingleBar, Presets }: typeof import('cli-progress') = require('cli-progress');
    const format = '{bar} {percentage}%  {rows} rows  {duration_formatted}';
    // It leaves the cursor and the wrapping of lines alone, so that a kill has nothing to restore.
    this.#bar = new SingleBar(
      { format, clearOnComplete: true, linewrap: true },
      Presets.shades_classic,
    );
    this.#bar.start(1, 0, { rows: 0 });
    this.update(this.#shown.share, this.#shown.rows);
  }

  update(share: number, rows: number): void {
    this.#shown = { share, rows };
    this.#bar?.update(share, { rows: rows.toLocaleString('en-US') });
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#bar?.stop();
  }
}
