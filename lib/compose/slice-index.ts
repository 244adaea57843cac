import { KeyMap, ownCopy } from '../base/key-map';
import type { SliceKey } from '../input/keys';

export const OVERFLOW: unique symbol = Symbol.for('streamscore.overflow');

/** The key of a slice, where keys are strings and integers. */
export type SliceName = SliceKey | typeof OVERFLOW;

/** The key of any slice: also a boolean, or `Sliced.MISSING`. */
export type AnySliceName = SliceName | boolean | symbol;

/** The slices of one group. */
class Slices {
  readonly byName = new KeyMap<number>();
  /** In order of arrival. */
  readonly ids: number[] = [];
  /** How many count towards the cap. */
  served = 0;

  add(name: AnySliceName, id: number): void {
    this.byName.set(name, id);
    this.ids.push(id);
    if (name !== OVERFLOW) this.served++;
  }
}

/** Numbers the slices of all groups together. A slice's id is its group in the inner state. */
export class SliceIndex {
  /** By group. */
  readonly #slices: Slices[] = [];
  /** Those that have slices. Going through `#slices` would visit all the others too. */
  readonly #groups: number[] = [];
  /** By id, from `#firstId`. */
  #names: AnySliceName[] = [];
  readonly #firstId: number;

  /** With a `base`, this holds the slices that are to be added to that. */
  constructor(private readonly base?: SliceIndex) {
    this.#firstId = base?.size ?? 0;
  }

  get size(): number {
    return this.#names.length;
  }

  idsIn(group: number): readonly number[] {
    return this.#slices[group]?.ids ?? [];
  }

  nameOf(id: number): AnySliceName {
    return this.#names[id - this.#firstId];
  }

  find(group: number, name: AnySliceName): number | undefined {
    return this.base?.find(group, name) ?? this.#slices[group]?.byName.get(name);
  }

  #servedIn(group: number): number {
    return (this.base ? this.base.#servedIn(group) : 0) + (this.#slices[group]?.served ?? 0);
  }

  /** The id of the key's slice, which is made if need be; past the cap, that of the overflow. */
  place(group: number, key: AnySliceName, cap: number): number {
    const found = this.find(group, key);
    if (found !== undefined) return found;
    if (key !== OVERFLOW && this.#servedIn(group) >= cap) return this.place(group, OVERFLOW, cap);
    const name = ownCopy(key);
    const id = this.#firstId + this.#names.push(name) - 1;
    (this.#slices[group] ?? this.#open(group, new Slices())).add(name, id);
    return id;
  }

  #open(group: number, slices: Slices): Slices {
    this.#groups.push(group);
    this.#slices[group] = slices;
    return slices;
  }

  /** Takes over the slices of an index that has this one as its base. */
  join(added: SliceIndex): void {
    if (this.size === 0) this.#names = added.#names;
    else for (const name of added.#names) this.#names.push(name);
    for (const group of added.#groups) {
      const [own, slices] = [this.#slices[group], added.#slices[group]];
      if (own) for (const id of slices.ids) own.add(this.nameOf(id), id);
      else this.#open(group, slices);
    }
  }

  copy(): SliceIndex {
    const copy = new SliceIndex();
    copy.#names = [...this.#names];
    for (const group of this.#groups) {
      const slices = copy.#open(group, new Slices());
      for (const id of this.idsIn(group)) slices.add(this.nameOf(id), id);
    }
    return copy;
  }
}
