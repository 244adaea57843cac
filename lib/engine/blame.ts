import { show, ValueError } from '../base/errors';

/** The members of a set that read one state. Several have it if they share it. */
export type Readers = readonly string[];

/** The readers in each set on the way down to a state, innermost first. */
export interface MemberPath {
  readonly readers: Readers;
  readonly outer: MemberPath | undefined;
}

const MOST_NAMED = 3;

/** Says which members an error comes from. One of any other class is the user's own, and stays. */
export function blame(error: unknown, members: MemberPath | undefined): unknown {
  if (!members || !(error instanceof ValueError) || error.constructor !== ValueError) return error;
  let path = '';
  for (let set = members.outer; set; set = set.outer) path = `${set.readers[0]}.${path}`;
  const { readers } = members;
  const names = readers.slice(0, MOST_NAMED).map((name) => show(path + name));
  const rest = readers.length > MOST_NAMED ? ` and ${readers.length - MOST_NAMED} more` : '';
  const where = `In the member${readers.length > 1 ? 's' : ''} ${names.join(', ')}${rest}`;
  return new ValueError(error.code, `${where}: ${error.message}`, { cause: error });
}
