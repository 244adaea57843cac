import { checkLimit, LIMITS } from '../base/limits';
import { listOfLength } from '../base/lists';
import { type ClassName, idsUpTo } from '../input/class-names';
import type { ClassTotals } from './class-sums';

export interface SeenClass extends ClassTotals {
  readonly id: number;
}

/** One confusion matrix, as the cells that are not 0. */
export class Confusion {
  /** `pairs` holds cell, weight, cell, weight and so on. */
  constructor(
    readonly classes: number,
    private readonly pairs: ArrayLike<number>,
    private readonly givenNames: readonly ClassName[] | null,
  ) {}

  get names(): ClassName[] {
    return this.givenNames ? [...this.givenNames] : idsUpTo(this.classes);
  }

  nameOf(id: number): ClassName {
    return this.givenNames?.[id] ?? id;
  }

  forEach(visit: (actual: number, predicted: number, weight: number) => void): void {
    const { classes, pairs } = this;
    for (let i = 0; i < pairs.length; i += 2)
      visit(Math.floor(pairs[i] / classes), pairs[i] % classes, pairs[i + 1]);
  }

  /** Rows are true classes and columns predicted ones. */
  matrix(): number[][] {
    const { classes } = this;
    checkLimit('the number of classes in a listed matrix', classes, LIMITS.listedClasses);
    const matrix = listOfLength(classes, () => new Array<number>(classes).fill(0));
    this.forEach((actual, predicted, weight) => {
      matrix[actual][predicted] = weight;
    });
    return matrix;
  }

  /** The classes that occur on either side, by rising id. Its cost follows the data alone. */
  get seen(): SeenClass[] {
    const byId: Record<number, SeenClass> = {};
    const totalsOf = (id: number): SeenClass => {
      byId[id] ??= { id, truePositives: 0, predicted: 0, actual: 0 };
      return byId[id];
    };
    this.forEach((actual, predicted, weight) => {
      totalsOf(actual).actual += weight;
      totalsOf(predicted).predicted += weight;
      if (actual === predicted) totalsOf(actual).truePositives = weight;
    });
    return Object.values(byId);
  }

  /** Those of every class. */
  get totals(): ClassTotals[] {
    const none = { truePositives: 0, predicted: 0, actual: 0 };
    const totals = new Array<ClassTotals>(this.classes).fill(none);
    for (const each of this.seen) totals[each.id] = each;
    return totals;
  }
}
