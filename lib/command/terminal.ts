// All that is shown to a person passes through here, so that no cell of a file can steer the terminal.
import stringWidth from 'string-width';

/** Controls, and the marks that reorder or break a line. */
const UNSAFE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

/** The escapes are those of JSON. */
export const printable = (text: string): string =>
  text.replace(UNSAFE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);

const STYLES = { bold: 1, red: 31, green: 32, yellow: 33 };

export function styled(
  text: string,
  style: keyof typeof STYLES,
  stream = process.stdout as NodeJS.WriteStream,
): string {
  const hasColors = stream.isTTY && !process.env.NO_COLOR && stream.hasColors();
  return hasColors ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

export function warn(message: string): void {
  process.stderr.write(`${styled('warning:', 'yellow', process.stderr)} ${printable(message)}\n`);
}

export function complain(message: string): void {
  process.stderr.write(`${styled('error:', 'red', process.stderr)} ${printable(message)}\n`);
}

const GAP = 2;
const LONGEST_CELL = 48;

function clipped(text: string): string {
  const characters = [...printable(text.slice(0, 4 * LONGEST_CELL))];
  return characters.length > LONGEST_CELL
    ? `${characters.slice(0, LONGEST_CELL - 1).join('')}…`
    : characters.join('');
}

/**
 * Aligns rows, the first of which is the heading. The first `names` columns are text, and the rest
 * numbers. What is too wide for the screen goes on in another table, under the same names.
 */
export function table(cells: readonly (readonly string[])[], names: number): string {
  const rows = cells.map((row) => row.map(clipped));
  const widths = rows[0].map((_, i) =>
    rows.reduce((most, row) => Math.max(most, stringWidth(row[i])), 0),
  );
  const screen = process.stdout.columns || 120;
  const all = widths.map((_, i) => i);
  const parts: number[][] = [];
  for (const column of all.slice(names)) {
    const last = parts.at(-1);
    const width = [...(last ?? []), column].reduce((sum, i) => sum + widths[i] + GAP, -GAP);
    if (last && width <= screen) last.push(column);
    else parts.push([...all.slice(0, names), column]);
  }
  const lineOf = (row: string[], columns: number[]): string =>
    columns
      .map((i) => {
        const padding = ' '.repeat(widths[i] - stringWidth(row[i]));
        return i < names ? row[i] + padding : padding + row[i];
      })
      .join(' '.repeat(GAP))
      .trimEnd();
  return parts
    .map((columns) => {
      const [heading, ...body] = rows.map((row) => lineOf(row, columns));
      return [styled(heading, 'bold'), ...body].join('\n');
    })
    .join('\n\n');
}
