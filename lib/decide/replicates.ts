// The states that a sample would have had without some of its folds. They are only ever added up,
// since no state can subtract.
import { ScoreCells } from '../cells/score-cells';
import { Context } from '../engine/context';
import type { Place, State } from '../engine/state';
import { type Purpose, Update } from '../engine/update';
import { idsUpTo } from '../input/class-names';
import { Table } from '../states/table';

/**
 * Leaving out one fold moves a median by a row or two, which says little of its spread. So results
 * that move in jumps take half-samples, although those cost more.
 */
type Scheme = 'leaveOneOut' | 'halves';

export interface Replicate {
  readonly place: Place;
  /** The folds that it keeps, for each that it leaves out. */
  readonly odds: number;
}

/** A state, and for each of several sums the groups of it to add. */
type Terms = readonly [state: State, groupsOf: (sum: number) => readonly number[]];

interface Design {
  readonly odds: readonly number[];
  readonly terms: readonly Terms[];
}

/** A new state whose group i holds the sum `sums[i]`. */
function addUp(terms: readonly Terms[], sums: readonly number[], purpose: Purpose): State {
  const total = terms[0][0].empty();
  const context = new Context();
  for (const [nth, [state, groupsOf]] of terms.entries()) {
    const from: number[] = [];
    const into: number[] = [];
    for (let i = 0; i < sums.length; i++) {
      for (const group of groupsOf(sums[i])) {
        from.push(group);
        into.push(i);
      }
    }
    const update = new Update(context, nth === terms.length - 1 ? purpose : 'copy');
    total.stageMerge(state, from, into, update);
    update.commit();
  }
  return total;
}

const FAN_OUT = 4;

/**
 * All groups but one are that one's siblings and all that lies outside their parent. The same goes
 * for the parents, so n groups take some 6n additions, not n².
 */
function allButOne(state: State, groups: readonly number[]): Terms[] {
  const parentOf = (nth: number): number => Math.floor(nth / FAN_OUT);
  const childrenOf = (parent: number) => groups.slice(parent * FAN_OUT, (parent + 1) * FAN_OUT);
  const siblings: Terms = [state, (nth) => childrenOf(parentOf(nth)).toSpliced(nth % FAN_OUT, 1)];
  if (groups.length <= FAN_OUT) return [siblings];
  const parents = idsUpTo(Math.ceil(groups.length / FAN_OUT));
  const inside = addUp([[state, childrenOf]], parents, 'pool');
  const outside = addUp(allButOne(inside, parents), parents, 'pool');
  return [[outside, (nth) => [parentOf(nth)]], siblings];
}

function leaveOneOut(state: State, folds: readonly number[]): Design {
  return { odds: folds.map(() => folds.length - 1), terms: allButOne(state, folds) };
}

function isPrime(number: number): boolean {
  for (let factor = 2; factor * factor <= number; factor++) {
    if (number % factor === 0) return false;
  }
  return true;
}

/**
 * Balanced half-samples, by Paley's construction: modulo a prime of the form 4k + 3, any two shifts
 * of the squares overlap equally. Modulo 7 the halves are 1 2 4, 0 1 3, 0 2 6 and so on.
 */
function halves(state: State, folds: readonly number[]): Design {
  let prime = folds.length;
  while (prime % 4 !== 3 || !isPrime(prime)) prime++;
  const squares = new Set(idsUpTo(prime - 1).map((root) => (root + 1) ** 2 % prime));
  const kept = idsUpTo(prime)
    .map((shift) => folds.filter((_, nth) => squares.has((nth + shift) % prime)))
    .filter(({ length }) => length > 0 && length < folds.length);
  return {
    odds: kept.map(({ length }) => length / (folds.length - length)),
    terms: [[state, (nth) => kept[nth]]],
  };
}

const DESIGNS = { leaveOneOut, halves };

const keepsRows = (state: State): boolean =>
  (state instanceof Table && state.cells instanceof ScoreCells) ||
  [...state.children()].some(keepsRows);

/** One model's folds in one group. Valid until the state next changes. */
export class Replicates {
  #whole: Place | undefined;
  readonly #made: Partial<Record<Scheme, Replicate[]>> = {};

  /** `folds` are groups of the state. */
  constructor(
    private readonly state: State,
    private readonly folds: readonly number[],
  ) {}

  /** All the folds together. */
  get whole(): Place {
    this.#whole ??= { state: addUp([[this.state, () => this.folds]], [0], 'pool'), group: 0 };
    return this.#whole;
  }

  /** All the folds of several models together. */
  static pooled(models: readonly Replicates[]): Place {
    const terms = models.map(({ whole }): Terms => [whole.state, () => [whole.group]]);
    return { state: addUp(terms, [0], 'copy'), group: 0 };
  }

  /** Needs two folds. */
  *by(scheme: Scheme): Generator<Replicate> {
    if (this.#made[scheme]) return yield* this.#made[scheme];
    const { odds, terms } = DESIGNS[scheme](this.state, this.folds);
    if (keepsRows(this.state)) {
      // Reading one sorts a copy of its scores, so each is dropped before the next is made.
      for (const [nth, each] of odds.entries())
        yield { place: { state: addUp(terms, [nth], 'copy'), group: 0 }, odds: each };
      return;
    }
    const state = addUp(terms, idsUpTo(odds.length), 'pool');
    this.#made[scheme] = odds.map((each, group) => ({ place: { state, group }, odds: each }));
    yield* this.#made[scheme];
  }
}
