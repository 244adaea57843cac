import { refusal } from './errors';

/** Each is checked before anything of that size is allocated. docs/input.md lists them. */
export const LIMITS = {
  rank: 8,
  thresholds: 2 ** 20,
  /** The length of one row of scores. Column numbers must be exact in float32. */
  rowLength: 2 ** 24,
  /** Classes of a confusion matrix, whose cells are numbered in 31 bits. */
  classes: 2 ** 15,
  /** Classes of a confusion matrix that is read out whole. */
  listedClasses: 2 ** 13,
  /** Labels with a sketch or kept scores of their own. */
  labels: 2 ** 17,
  /** Float64 cells in one state. */
  cells: 2 ** 27,
  /** The same in all its slices together. */
  allCells: 2 ** 31,
  /** Numbers in one result. */
  resultSize: 2 ** 27,
  /** Elements of nested JavaScript arrays, which are converted. */
  convertedElements: 2 ** 28,
  /** Nested arrays that are made for a shape with no elements. */
  emptyLists: 2 ** 18,
  exactRows: 2 ** 28,
  slices: 2 ** 24 - 1,
  folds: 2 ** 10,
  keyLength: 2 ** 16,
  windowSteps: 2 ** 20,
  /** Wrappers within wrappers, and containers within a custom state. */
  nesting: 16,
  threads: 1024,
  serializedBytes: 2 ** 31 - 1,
} as const;

export function checkLimit(name: string, amount: number, limit: number, advice?: string): void {
  if (amount > limit) throw refusal('ERR_LIMIT', name, `at most ${limit}`, `${amount}`, advice);
}
