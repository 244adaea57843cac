// Numbers as text files hold them.
import { literal } from './sql';

/** In lower case. */
export const MISSING_WORDS = ['', 'na', 'n/a', '#n/a', 'nan', 'null', '<na>', '\\n'];

/** SQL for the number in a text, or null. Only the rare cell pays for the second try. */
export function numberIn(text: string, hasDecimalComma = false): string {
  // Beside decimal commas, a point may mark thousands.
  const plain = hasDecimalComma ? `replace(replace(${text}, '.', '?'), ',', '.')` : text;
  const typeset = `translate(${plain}, '\u2212\u00a0', '- ')`;
  return `coalesce(TRY_CAST(${plain} AS DOUBLE), TRY_CAST(${typeset} AS DOUBLE))`;
}

/** As `numberIn`, but text that is no number is an error, so that no filter drops its row unseen. */
export function strictNumberIn(text: string, name: string, hasDecimalComma: boolean): string {
  const message = `${literal(`The column ${name} holds numbers, but also `)} || ${text}`;
  const isMissing = `${text} IS NULL OR lower(trim(${text})) IN (${MISSING_WORDS.map(literal)})`;
  const fallback = `CASE WHEN ${isMissing} THEN NULL ELSE error(${message}) END`;
  return `nullif(coalesce(${numberIn(text, hasDecimalComma)}, ${fallback}), 'NaN')`;
}

const NUMBER = /^[-+\u2212]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;

export const looksLikeNumber = (cell: string): boolean => NUMBER.test(cell.trim());

/** Whether a filter should see these cells as numbers. Codes such as 007, and long ids, are text. */
export function holdsNumbers(cells: readonly string[]): boolean {
  const present = cells.filter((cell) => !MISSING_WORDS.includes(cell.trim().toLowerCase()));
  const isCode = (cell: string): boolean => /^\s*(0\d|-?\d{16,}\s*$)/.test(cell);
  return present.length > 0 && present.every((cell) => looksLikeNumber(cell) && !isCode(cell));
}

/** As 1,234 and 1.234, whose mark may be one of thousands. */
export const isAmbiguous = (cell: string): boolean => /^\D*[1-9]\d{0,2}[.,]\d{3}\s*$/.test(cell);

/** Whether the cells' decimal mark is a comma; undefined if none of them shows it. */
export function votesForComma(cells: readonly string[]): boolean | undefined {
  const numbers = cells.filter((cell) => looksLikeNumber(cell) && !isAmbiguous(cell));
  const commas = numbers.filter((cell) => cell.includes(',')).length;
  const points = numbers.filter((cell) => cell.includes('.')).length;
  return commas + points > 0 ? commas > points : undefined;
}
