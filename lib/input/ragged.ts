import { refusal, showPath, showShape } from '../base/errors';
import { type Shape, sizeOf, unravel } from './shape';
import { type Column, type Dictionary, Tensor } from './tensor';

/** The first index from `low` to `high` for which `isPast` holds, or else `high`. */
export function bisect(low: number, high: number, isPast: (index: number) => boolean): number {
  let [begin, end] = [low, high];
  while (begin < end) {
    const middle = Math.floor((begin + end) / 2);
    if (isPast(middle)) end = middle;
    else begin = middle + 1;
  }
  return begin;
}

/** How the items of a `Ragged` form lists. */
export interface Lists {
  /** The shape around the lists. */
  readonly shape: Shape;
  /** Where each list begins and the last one ends. The first offset stands for the first item. */
  readonly offsets: Float64Array;
  /** The caller's row for the first. */
  readonly firstRow?: number;
  /** One for each item, if the lists were records or Maps from ids to grades. */
  readonly grades?: Tensor | undefined;
  /** Whether any was a record, whose keys are strings even where they stand for integers. */
  readonly hasRecords?: boolean;
  /** Reads the argument as if its rows had to be of one length, for the error that this gives. */
  readonly readEvenly?: () => unknown;
}

/**
 * Lists of any lengths, end to end. `data` holds their items, and `shape` has an element for each
 * list. A null in place of a list is held as a list of one null.
 */
export class Ragged extends Tensor {
  constructor(
    readonly items: Tensor,
    readonly lists: Lists,
  ) {
    super(items.name, items.data, lists.shape, undefined, items.dictionary, items.storage);
  }

  get itemCount(): number {
    return this.items.size;
  }

  override get isPlain(): boolean {
    return false;
  }

  /** The positions of a list's items. */
  spanOf(list: number): [begin: number, end: number] {
    const { offsets } = this.lists;
    return [offsets[list] - offsets[0], offsets[list + 1] - offsets[0]];
  }

  override withData(data: Tensor['data'], dictionary?: Dictionary): Ragged {
    return new Ragged(this.items.withData(data, dictionary), this.lists);
  }

  get #listsInRow(): number {
    return sizeOf(this.shape.slice(1));
  }

  override chunkEnd(row = 0, mostItems = Infinity): number {
    const startOf = (each: number): number => this.lists.offsets[each * this.#listsInRow];
    return bisect(row + 1, this.shape[0], (end) => startOf(end + 1) - startOf(row) > mostItems);
  }

  override rows(begin: number, end: number): Ragged {
    const { shape, offsets, grades, firstRow = 0 } = this.lists;
    const kept = offsets.subarray(begin * this.#listsInRow, end * this.#listsInRow + 1);
    const [first, last] = [kept[0] - offsets[0], kept[kept.length - 1] - offsets[0]];
    return new Ragged(this.items.rows(first, last), {
      ...this.lists,
      shape: shape.with(0, end - begin),
      offsets: kept,
      firstRow: firstRow + begin,
      grades: grades?.rows(first, last),
    });
  }

  override whole(): Ragged {
    this.items.whole();
    return this;
  }

  /** Only the states that refuse ragged rows ask for a copy. */
  override reordered(): never {
    return this.refuse();
  }

  /** Throws what a metric that needs rows of one length has to say. */
  refuse(): never {
    this.lists.readEvenly?.();
    throw refusal('ERR_SHAPE', this.name, 'rows of values, all of one length', this.showShape());
  }

  override showShape(): string {
    return `ragged rows in the shape ${showShape(this.shape)}`;
  }

  /** How the caller would write a list, such as `yPred[3]`. */
  showList(list: number): string {
    const path = unravel(list, this.shape);
    path[0] += this.lists.firstRow ?? 0;
    return showPath(this.name, path);
  }

  override showElement(position: number): string {
    const list = bisect(0, this.size - 1, (each) => this.spanOf(each)[1] > position);
    return `${this.showList(list)}[${position - this.spanOf(list)[0]}]`;
  }
}

/** For whatever needs rows of one length. */
export function refuseRagged({ yTrue, yPred }: { yTrue: Column; yPred: Column }): void {
  if (yTrue instanceof Ragged) yTrue.refuse();
  if (yPred instanceof Ragged) yPred.refuse();
}
