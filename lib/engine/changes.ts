// The two things that can happen to a state, each as an update that is ready to commit.
import { type Batch, rowsOf } from '../input/batch';
import { blame } from './blame';
import { Context } from './context';
import { type GroupIds, Groups, Partition, ROOT } from './groups';
import type { Place, State } from './state';
import { type Purpose, Update } from './update';

export function addingRows(state: State, batch: Batch, context: Context): Update {
  const update = new Update(context, 'rows');
  try {
    state.stage(batch, new Groups(Partition.whole(rowsOf(batch)), ROOT), update);
  } catch (error) {
    throw blame(error, update.members);
  }
  return update.prepare();
}

export function merging<S extends State>(
  state: S,
  other: S,
  purpose: Purpose,
  from: GroupIds = ROOT,
  into: GroupIds = ROOT,
  context = new Context(),
): Update {
  const update = new Update(context, purpose);
  try {
    state.stageMerge(other, from, into, update);
  } catch (error) {
    throw blame(error, update.members);
  }
  return update;
}

/** A state whose group 0 holds what a place does, and that does not change with it. */
export function copyOfPlace<S extends State>({ state, group }: Place<S>, context?: Context): S {
  const copy = state.empty();
  merging(copy, state, 'copy', [group], ROOT, context).commit();
  return copy;
}
