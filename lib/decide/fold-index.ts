/** Numbers the folds of all groups together, as they get their first rows. */
export class FoldIndex {
  /** By group: the id of each fold, which is its group in the inner states. */
  readonly #ids: Map<number, number>[] = [];
  #end: number;

  /** With a `base`, this holds the folds that are to be added to that. */
  constructor(private readonly base?: FoldIndex) {
    this.#end = base?.size ?? 0;
  }

  /** Counts those of the base too. */
  get size(): number {
    return this.#end;
  }

  countIn(group: number): number {
    return (this.base?.countIn(group) ?? 0) + (this.#ids[group]?.size ?? 0);
  }

  /** By rising fold, so that nothing depends on which came first. */
  entriesOf(group: number): [fold: number, id: number][] {
    return [...(this.#ids[group] ?? [])].sort((a, b) => a[0] - b[0]);
  }

  find(group: number, fold: number): number | undefined {
    return this.base?.find(group, fold) ?? this.#ids[group]?.get(fold);
  }

  /** The id of a fold, which is made if need be. */
  place(group: number, fold: number): number {
    const found = this.find(group, fold);
    if (found !== undefined) return found;
    this.#ids[group] ??= new Map();
    this.#ids[group].set(fold, this.#end);
    return this.#end++;
  }

  /** Takes in the folds of an index that has this one as its base, or of any if this is empty. */
  join(added: FoldIndex): void {
    added.#ids.forEach((ids, group) => {
      const own = this.#ids[group];
      if (own) for (const [fold, id] of ids) own.set(fold, id);
      else this.#ids[group] = new Map(ids);
    });
    this.#end = added.#end;
  }
}
