import { refusal, show, type ValueErrorCode } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import type { ClassName } from '../input/class-names';
import { Codebook } from '../input/codebook';
import { isString } from '../input/lists';

/** The rules for classes that come from the data: not too many, and all strings or all numbers. */
export function checkClassNames(
  count: number,
  known: ClassName,
  added: ClassName,
  code: ValueErrorCode,
): void {
  checkLimit(
    'the number of classes found',
    count,
    LIMITS.listedClasses,
    'Set numClasses or classes.',
  );
  if (isString(known) === isString(added)) return;
  const expected = `${isString(known) ? 'strings' : 'numbers'}, as ${show(known)} was`;
  throw refusal(code, 'the classes', expected, show(added));
}

/** The classes that each inner metric has found, in all the steps of its windows together. */
export class FoundNames {
  readonly #books = new Map<string, Codebook>();

  /** Throws if that breaks the rules. */
  add(mergeKey: string, names: readonly ClassName[], code: ValueErrorCode): void {
    if (names.length === 0) return;
    const book = this.#books.get(mergeKey) ?? new Codebook();
    this.#books.set(mergeKey, book);
    for (const name of names) book.codeOf(name);
    for (const name of names) checkClassNames(book.length, book.get(0) as ClassName, name, code);
  }

  /** Errs on the side of no, as it may count a name twice. */
  hasRoomFor(mergeKey: string, names: readonly ClassName[], pending: number): boolean {
    const book = this.#books.get(mergeKey);
    const added = names.filter((name) => book?.find(name) === undefined).length;
    const isOneKind = !book || isString(book.get(0)) === isString(names[0]);
    return isOneKind && (added === 0 || (book?.length ?? 0) + pending <= LIMITS.listedClasses);
  }
}
