// Rewrites a state of format 1, which held each group apart, as the current format holds it.

import { DenseCells, packCells } from '../cells/dense-cells';
import { SparseCells } from '../cells/sparse-cells';
import type { State } from '../engine/state';
import { sizeOf } from '../input/shape';
import { savedCount, savedList, savedNumbers, savedRecord, verify } from '../serial/saved';
import { ClassCounts } from '../states/class-counts';
import { Moments } from '../states/moments';
import { RowCounts } from '../states/row-counts';
import { ScoreTable } from '../states/score-table';
import { Table } from '../states/table';
import { TermSum } from '../states/term-sum';
import { SharedStates } from './shared-states';
import { SliceTable } from './slice-table';
import { WindowSteps } from './window-steps';

/** `groups` holds what format 1 saved for each group of the state. */
export function fromFormat1(state: State, groups: readonly unknown[]): unknown {
  if (state instanceof SharedStates) return upgradeSet(state, groups);
  if (state instanceof SliceTable) return upgradeSlices(state, groups);
  if (state instanceof WindowSteps) return upgradeWindow(state, groups);
  // Format 1 holds a RowCount as `{ rows }`.
  if (state instanceof RowCounts)
    return Float64Array.from(groups, (saved) =>
      savedCount(savedRecord(saved, 'state').rows, 'rows'),
    );
  if (state instanceof ClassCounts)
    return {
      columns: upgradeTable(state.columns, groups),
      pairs: state.pairs.save(groups.map((_, group) => group)),
    };
  return state instanceof Table ? upgradeTable(state, groups) : { data: groups };
}

function upgradeSet(set: SharedStates, groups: readonly unknown[]): unknown {
  const byGroup = groups.map((saved) => set.savedStates(saved));
  const states = Array.from(set.children(), (state, i) =>
    fromFormat1(
      state,
      byGroup.map((each) => each[i]),
    ),
  );
  return { ...savedRecord(set.save([]), 'members'), states };
}

function upgradeSlices(table: SliceTable, groups: readonly unknown[]): unknown {
  const byGroup = groups.map((saved) => savedList(saved, 'slices'));
  const slices = byGroup.flat().map((slice) => savedRecord(slice, 'slice'));
  return {
    counts: Uint32Array.from(byGroup, (list) => list.length),
    keys: slices.map(({ key }) => key),
    rows: new Float64Array(slices.length).fill(NaN),
    inner: fromFormat1(
      table.inner,
      slices.map(({ state }) => state),
    ),
  };
}

function upgradeWindow({ spec }: WindowSteps, groups: readonly unknown[]): unknown {
  const windows = groups.map((saved) => savedRecord(saved, 'window'));
  const steps = new Map<unknown, { groups: number[]; states: unknown[] }>();
  for (const [group, window] of windows.entries()) {
    for (const entry of savedList(window.steps, 'steps')) {
      const { index, state } = savedRecord(entry, 'step');
      const step = steps.get(index) ?? { groups: [], states: [] };
      steps.set(index, step);
      step.groups.push(group);
      step.states.push(state);
    }
  }
  return {
    dropped: Float64Array.from(windows, ({ dropped }) => savedCount(dropped, 'dropped rows')),
    steps: Array.from(steps, ([index, step]) => ({
      index,
      groups: step.groups,
      state: fromFormat1(spec.template, step.states),
    })),
  };
}

function upgradeTable(table: Table, groups: readonly unknown[]): unknown {
  const filled: { extent: number[]; data: unknown }[] = [];
  const skipped = new Float64Array(groups.length);
  const shapeOf = Uint32Array.from(groups, (saved, group) => {
    if (saved === null) return 0;
    const record = savedRecord(saved, 'state');
    const extent = savedList(record.extent, 'shape').map((length) => savedCount(length, 'shape'));
    skipped[group] = savedCount(record.skipped, 'count of skipped values');
    // A state whose options fix its extent saved that before it had any data.
    const { data } = record;
    if (data === null || (Array.isArray(data) && data.length === 0)) return 0;
    return filled.push({ extent, data });
  });
  const shapes = filled.map(({ extent }) => extent);
  const { cells } = table;
  if (cells instanceof DenseCells) {
    const arrays = filled.map(({ extent, data }) =>
      upgradeSums(
        table,
        savedNumbers(data, sizeOf(extent) * cells.width, () => true),
      ),
    );
    return { shapes, shapeOf, skipped, cells: joinSums(arrays, cells.width) };
  }
  const slots = filled.flatMap(({ extent, data }) => {
    const list = table instanceof ScoreTable ? savedList(data, 'labels') : [data];
    verify(list.length === sizeOf(extent), 'labels');
    return list;
  });
  return { shapes, shapeOf, skipped, cells: cells instanceof SparseCells ? toRuns(slots) : slots };
}

function upgradeSums(table: Table, sums: Float64Array): Float64Array {
  // The total and the weight each stood beside its own rounding error.
  if (table instanceof TermSum) return Float64Array.of(sums[0], sums[2], sums[1], sums[3]);
  // Each column counted its own rows, and the fullest stood for all.
  for (let at = 11; table instanceof Moments && at < sums.length; at += 10) {
    sums[1] = Math.max(sums[1], sums[at]);
    sums[at] = 0;
  }
  return sums;
}

function joinSums(arrays: readonly Float64Array[], width: number): unknown {
  const all = new Float64Array(arrays.reduce((size, array) => size + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  const slots = new Uint32Array(all.length / width).map((_, slot) => slot);
  return packCells(all, width, slots);
}

/** Each slot listed its cells, rising, and their amounts. These become runs of float64s. */
function toRuns(slots: readonly unknown[]): unknown {
  const runs = slots.map((saved) => {
    const { cells, amounts } = savedRecord(saved, 'counts');
    verify(cells instanceof Uint32Array, 'cells');
    const run = Buffer.alloc(13 * cells.length);
    let end = 0;
    for (const [i, amount] of savedNumbers(amounts, cells.length, () => true).entries()) {
      let head = 4 * (cells[i] - (i > 0 ? cells[i - 1] + 1 : 0)) + 3;
      verify(head > 0, 'cells');
      for (; head >= 128; head = Math.floor(head / 128)) run[end++] = 128 + (head % 128);
      run[end++] = head;
      end = run.writeDoubleLE(amount, end);
    }
    return run.subarray(0, end);
  });
  return { lengths: Uint32Array.from(runs, (run) => run.length), bytes: Buffer.concat(runs) };
}
