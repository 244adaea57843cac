// Which fold each row of a batch goes to. A fold is a slice whose key the library makes up.
import { Groups, type Partition } from '../engine/groups';
import { Tensor } from '../input/tensor';
import { unitNumbers } from '../input/units';
import { addon } from '../runtime/addon';

export interface Deal {
  readonly folds: number;
  readonly seed: number;
}

const newFolds = ({ folds }: Deal, rows: number): Uint8Array | Uint16Array =>
  folds <= 256 ? new Uint8Array(rows) : new Uint16Array(rows);

function foldsOfRows(deal: Deal, first: number, rows: number): Uint8Array | Uint16Array {
  const folds = newFolds(deal, rows);
  addon.dealRows(folds, deal.folds, deal.seed, first % 2 ** 53);
  return folds;
}

function foldsOfUnits(deal: Deal, units: Tensor): Uint8Array | Uint16Array {
  const folds = newFolds(deal, units.size);
  if (!units.isPlain || !addon.dealUnits(folds, deal.folds, deal.seed, units.data))
    addon.dealUnits(folds, deal.folds, deal.seed, unitNumbers(units));
  return folds;
}

/**
 * What to add to the folds of a state that is merged into one of so many rows. Every state deals its
 * first row alike; this sends that row where the stream's next would go, and the others with it.
 */
export function shiftAfter(deal: Deal, rows: number): number {
  if (rows === 0) return 0;
  return foldsOfRows(deal, rows, 1)[0] - foldsOfRows(deal, 0, 1)[0] + deal.folds;
}

/** A batch's groups, each split into folds. */
export class Dealing {
  /** The members of a set deal alike, and the addon reads the folds once if they share `Groups`. */
  static readonly #shared = new WeakMap<Groups, Map<string, Dealing>>();

  readonly partition: Partition;
  readonly #folds: Tensor;
  #last: Groups | undefined;

  private constructor(
    private readonly outer: Groups,
    folds: Uint8Array | Uint16Array,
  ) {
    this.#folds = new Tensor('folds', folds, [folds.length]);
    this.partition = folds.length === 1 ? outer.partition : outer.partition.splitBy(this.#folds);
  }

  static #of(groups: Groups, key: string, deal: () => Uint8Array | Uint16Array): Dealing {
    const known = Dealing.#shared.get(groups) ?? new Map<string, Dealing>();
    const dealing = known.get(key) ?? new Dealing(groups, deal());
    Dealing.#shared.set(groups, known.set(key, dealing));
    return dealing;
  }

  static byRow(groups: Groups, deal: Deal, first: number, rows: number): Dealing {
    const key = `${deal.folds} ${deal.seed} ${first} ${rows}`;
    return Dealing.#of(groups, key, () => foldsOfRows(deal, first, rows));
  }

  static byUnit(groups: Groups, deal: Deal, units: Tensor): Dealing {
    return Dealing.#of(groups, `${deal.folds} ${deal.seed}`, () => foldsOfUnits(deal, units));
  }

  /** `idOf` gives the inner group for one fold of an outer group. */
  groupsBy(idOf: (group: number, fold: number) => number): Groups {
    const { partition, outer } = this;
    const isSplit = partition !== outer.partition;
    const ids: number[] = [];
    for (let part = 0; part < partition.sizes.length; part++) {
      const group = outer.ids[isSplit ? partition.parents[part] : part];
      ids.push(idOf(group, this.#folds.data[isSplit ? partition.firstRows[part] : 0] as number));
    }
    const last = this.#last;
    if (last && ids.every((id, part) => id === last.ids[part])) return last;
    this.#last = new Groups(partition, ids);
    return this.#last;
  }
}
