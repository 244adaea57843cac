// Markdown for standard output.

/** @typedef {(value: number) => string} Unit */

/** @type {Unit} Three significant digits. */
export const figure = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
/** @type {Unit} */
export const count = (value) => value.toLocaleString('en-US');
/** @type {Unit} */
export const times = (ratio) => `${figure(ratio)}×`;
/** @type {Unit} */
export const percent = (share) => `${Math.floor(100 * share + 1e-9)}%`;
/** @type {Unit} */
export const tiny = (value) => (value === 0 ? '0' : value.toExponential(1).replace('.0e', 'e'));

/** @type {Unit} */
export function duration(ms) {
  if (ms < 1e-3) return `${figure(ms * 1e6)} ns`;
  return ms < 1 ? `${figure(ms * 1e3)} µs` : `${figure(ms)} ms`;
}

/** @type {Unit} */
export function bytes(size) {
  return Math.abs(size) < 1e6 ? `${figure(size / 1e3)} KB` : `${figure(size / 1e6)} MB`;
}

/**
 * Millions a second.
 * @param {number} items
 * @param {number} ms
 */
export const rate = (items, ms) => figure(items / ms / 1e3);

/** @param {boolean} isMet */
export const verdict = (isMet) => (isMet ? 'met' : '**missed**');

/** @typedef {(unit: Unit, value: number, target?: number) => string} Judged */

/** @type {Judged} A figure beside its target, if it has one. */
export const atLeast = (unit, value, target) =>
  unit(value) + (target === undefined ? '' : ` (≥ ${unit(target)}: ${verdict(value >= target)})`);

/** @type {Judged} */
export const atMost = (unit, value, target) =>
  unit(value) + (target === undefined ? '' : ` (≤ ${unit(target)}: ${verdict(value <= target)})`);

/** @type {(ms: number, unit: number, target?: number) => Record<string, string>} */
export const inUnits = (ms, unit, target) => ({
  Time: duration(ms),
  Unit: duration(unit),
  Units: atMost(figure, ms / unit, target),
});

/**
 * @param {string} title
 * @param {string} note
 * @param {Record<string, string>[]} rows Cells by column heading.
 */
export function printTable(title, note, rows) {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const lines = [
    headings,
    headings.map(() => '---'),
    ...rows.map((row) => headings.map((heading) => row[heading] ?? '–')),
  ];
  const table = lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  console.log(`\n### ${title}\n\n${note.replace(/\s*\n\s*/g, '\n')}\n\n${table}`);
}
