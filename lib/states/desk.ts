import type { Rules, Thresholds } from '../../binding';
import { addon } from '../runtime/addon';
import { sharedNative } from './reducer';

// native/addon/desk.cc says why tiny batches take this way.
const buffer = addon.openDesk() ?? new ArrayBuffer(0);
const ROWS = buffer.byteLength / 12;
const labelSlots = new Float32Array(buffer, 0, ROWS);
const scoreSlots = new Float32Array(buffer, 4 * ROWS, ROWS);
const cellSlots = new Int32Array(buffer, 8 * ROWS, ROWS);

const holdsNumbers = (value: unknown): value is Float32Array =>
  ArrayBuffer.isView(value) && typeof (value as Float32Array)[0] === 'number';

/** Counts tiny, flat, unweighted batches into a threshold histogram. */
export class DeskCounter {
  readonly #findCells: (rows: number) => boolean;

  constructor(thresholds: Thresholds, rules: Rules) {
    this.#findCells = sharedNative(['desk', thresholds, rules], () =>
      addon.createDeskReader(thresholds, rules),
    );
  }

  /** Gives false, having changed nothing, for any other batch and for one with anything to report. */
  count(cells: Float64Array, labels: unknown, scores: unknown): boolean {
    if (!holdsNumbers(labels) || !holdsNumbers(scores)) return false;
    const rows = scores.length;
    if (rows > ROWS || labels.length !== rows) return false;
    labelSlots.set(labels);
    scoreSlots.set(scores);
    if (!this.#findCells(rows)) return false;
    for (let i = 0; i < rows; i++) cells[cellSlots[i]]++;
    return true;
  }
}
