import { refusal, show, type ValueErrorCode } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import { NamedPairs, STRIDE } from '../cells/named-pairs';
import type { Runs } from '../cells/runs';
import { checkClassNames } from '../engine/class-names';
import { type GroupIds, ROOT } from '../engine/groups';
import type { Amounts } from '../engine/reduce';
import type { Update } from '../engine/update';
import type { Batch } from '../input/batch';
import { bookOf, type ClassName, compareNames, idsUpTo, isClassName } from '../input/class-names';
import { ANY_NUMBER } from '../input/domains';
import { checkOneKind } from '../input/equality';
import { canonical, holdsWide } from '../input/integers';
import { asListed } from '../input/labels';
import { isString } from '../input/lists';
import { Recoding } from '../input/recoding';
import type { Tensor } from '../input/tensor';
import { addon } from '../runtime/addon';
import { savedCounts, savedRecord, verify } from '../serial/saved';
import { Confusion } from './confusion';
import { ConfusionCounts, type ConfusionSpec, PairTable } from './confusion-counts';
import { byPair, fixedIds, type IdDecoder, sidesOf } from './confusion-layout';
import type { Plan } from './table';

/** The names in a tensor. Undefined if it has far too many distinct values to be classes. */
function namesIn(given: Tensor): ClassName[] | undefined {
  const tensor = given.rowMajor();
  if (tensor.data.length === 0) return [];
  // A dictionary may list a name many times.
  const most = tensor.dictionary ? tensor.data.length : 2 * LIMITS.listedClasses;
  const found = addon.distinctKeys([tensor.data], Math.min(most, 2 ** 30));
  if (!found) return undefined;
  const values = Array.from(found.subarray(0, found.length / 3), (at) => tensor.valueAt(at));
  return values.filter(isClassName).map(canonical);
}

/**
 * A confusion matrix whose classes come from the data. Rows of scores fix them by their width, and
 * otherwise they are those that have been seen.
 */
export class FoundClasses extends PairTable<NamedPairs> {
  /** By group, for those that have had rows of scores. */
  readonly #widths: number[] = [];
  /** Where rows of scores are kept, if not here. */
  elsewhere: { widthOf(group: number): number | undefined; hasRows(): boolean } | undefined;

  constructor(spec: ConfusionSpec) {
    super(spec, new NamedPairs());
  }

  override classNames(): readonly ClassName[] {
    // Columns are numbered classes, and the first stands for them all.
    return this.elsewhere?.hasRows() ? [...this.cells.names, 0] : this.cells.names;
  }

  #widthOf(group: number): number | undefined {
    return this.#widths[group] ?? this.elsewhere?.widthOf(group);
  }

  protected plan(given: Batch, groups: GroupIds, update: Update): Plan {
    const { spec } = this;
    const sides = sidesOf(given, spec);
    const widths = new Set(Array.from(groups, (group) => this.#widthOf(group)));
    const width = sides.width ?? (widths.size === 1 ? [...widths][0] : undefined);
    if (sides.width !== undefined) this.#stageWidth(sides.width, groups, given, update);
    // Later rows may go to a group that has another width.
    const hasWidths = width !== undefined || this.#widths.length > 0 || this.elsewhere?.hasRows();
    if (hasWidths && groups !== ROOT) update.isRepeatable = false;

    const exact = (tensor: Tensor): Tensor => (holdsWide(tensor.data) ? asListed(tensor) : tensor);
    const batch = width
      ? given
      : { ...given, yTrue: exact(given.yTrue), yPred: exact(given.yPred) };
    const names = width ? idsUpTo(width) : this.#namesOf(batch);
    this.#checkNames(names, 'ERR_TYPE', update);
    const idsOf = width ? fixedIds(spec, width) : this.#decoderFor(names);
    const count = Math.max(1, names.length);
    return {
      reducer: this.reducer,
      layout: byPair(batch, spec, sides, count, idsOf),
      adapt: (amounts: Amounts) => ({ ...amounts, ...this.cells.adopt(names, amounts as Runs) }),
    };
  }

  #namesOf({ yTrue, yPred }: Batch): ClassName[] {
    checkOneKind(yTrue.rowMajor(), yPred.rowMajor());
    const ignored = bookOf(this.spec.labels.ignored);
    const [labels, predictions] = [yTrue, yPred].map(
      (tensor) => namesIn(tensor) ?? this.#refuseAll(tensor, tensor === yPred),
    );
    const book = bookOf([
      ...labels.filter((name) => ignored.find(name) === undefined),
      ...predictions,
    ]);
    return Array.from({ length: book.length }, (_, id) => book.get(id) as ClassName);
  }

  #refuseAll(given: Tensor, isPrediction: boolean): never {
    const tensor = given.rowMajor();
    const at = tensor.data.findIndex((value) => Number(value) % 1 > 0 || Number(value) % 1 < 0);
    if (at < 0)
      checkLimit(
        `the number of classes in ${tensor.name}`,
        Infinity,
        LIMITS.listedClasses,
        'Set numClasses or classes.',
      );
    const advice = isPrediction ? this.spec.form.advice : undefined;
    throw refusal('ERR_VALUE', tensor.showElement(at), A_CLASS, show(tensor.valueAt(at)), advice);
  }

  #decoderFor(names: readonly ClassName[]): IdDecoder {
    const numbered = names.map((name, id) => [name, id] as const);
    const ignored = this.spec.labels.ignored.map((name) => [name, 0] as const);
    const recoding = new Recoding([...numbered, ...ignored], NaN, 'ignoreClass');
    const known = bookOf(names);
    const domain = {
      ...ANY_NUMBER,
      expected: A_CLASS,
      accepts: (value: unknown) => recoding.has(value),
    };
    const predicted = {
      ...domain,
      accepts: (value: unknown) => known.find(canonical(value)) !== undefined,
      advice: this.spec.form.advice,
      isAdviceForFractions: true,
    };
    return (tensor, operand, side) => ({
      source: recoding.apply(tensor, operand),
      domain: side === 'labels' ? domain : predicted,
    });
  }

  #checkNames(names: readonly ClassName[], code: ValueErrorCode, update: Update): void {
    const { cells } = this;
    const added = names.filter((name) => !cells.has(name));
    if (added.length === 0) return;
    checkClassNames(
      cells.count + added.length,
      cells.count > 0 ? cells.nameOf(0) : added[0],
      added[0],
      code,
    );
    update.classNames.push([this.mergeKey, added]);
  }

  #stageWidth(width: number, groups: GroupIds, { yPred }: Batch, update: Update): void {
    for (let i = 0; i < groups.length; i++) {
      const known = this.#widthOf(groups[i]) ?? width;
      if (known !== width)
        throw refusal(
          'ERR_SHAPE',
          yPred.name,
          `rows of ${known} scores, as before`,
          yPred.showShape(),
        );
    }
    update.onCommit(() => {
      for (let i = 0; i < groups.length; i++) this.#widths[groups[i]] = width;
    });
  }

  override stageMerge(other: this, from: GroupIds, into: GroupIds, update: Update): void {
    if (update.isChecked) this.#checkNames(other.cells.names, 'ERR_MERGE', update);
    for (let i = 0; update.isChecked && i < from.length; i++) {
      const [own, theirs] = [this.#widths[into[i]], other.#widths[from[i]]];
      if (own && theirs && own !== theirs)
        throw refusal('ERR_MERGE', 'the state to merge', `of ${own} classes`, `one of ${theirs}`);
    }
    super.stageMerge(other, from, into, update);
    update.onCommit(() => {
      for (let i = 0; i < from.length; i++) {
        const width = other.#widths[from[i]];
        if (width) this.#widths[into[i]] = Math.max(width, this.#widths[into[i]] ?? 0);
      }
    });
  }

  at(group: number): Confusion {
    const pairs = this.cells.pairsOf(this.slotOf(group));
    const seen = new Set<number>();
    for (let i = 0; i < pairs.length; i += 2)
      seen.add(Math.floor(pairs[i] / STRIDE)).add(pairs[i] % STRIDE);
    const nameOf = (id: number): ClassName => this.cells.nameOf(id);
    const names = [
      ...new Set([...idsUpTo(this.#widthOf(group) ?? 0), ...Array.from(seen, nameOf)]),
    ].sort(compareNames);
    const book = bookOf(names);
    const places = new Map(Array.from(seen, (id) => [id, book.codeOf(nameOf(id))]));
    const placeOf = (id: number): number => places.get(id) as number;
    for (let i = 0; i < pairs.length; i += 2)
      pairs[i] = placeOf(Math.floor(pairs[i] / STRIDE)) * names.length + placeOf(pairs[i] % STRIDE);
    return new Confusion(names.length, pairs, names);
  }

  override save(groups: GroupIds): unknown {
    return {
      widths: Uint32Array.from(groups, (group) => this.#widths[group] ?? 0),
      counts: super.save(groups),
    };
  }

  override load(saved: unknown, count: number): void {
    const { widths, counts } = savedRecord(saved, 'classes');
    super.load(counts, count);
    for (const [group, width] of savedCounts(widths, count, 'classes').entries()) {
      verify(width <= this.cells.count, 'classes');
      if (width > 0) this.#widths[group] = width;
    }
    const names = this.cells.names;
    verify(names.every(isString) || !names.some(isString), 'classes');
  }
}

const A_CLASS = 'a class: a string, an integer or a boolean';

export const pairTableFor = (spec: ConfusionSpec): PairTable =>
  spec.classes === null ? new FoundClasses(spec) : new ConfusionCounts(spec);
