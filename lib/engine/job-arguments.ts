// Jobs as flat lists of numbers and arrays, which native/addon/inputs.cc reads in the same order.
// N-API takes as long to read one property of an object as twenty arguments.
import type { Derived, Grouping, JobArgument, Range, Source, Strided } from '../../binding';
import { ANY_NUMBER } from '../input/domains';
import type { Job } from './reduce';

/** As `Derivation::Operation` numbers them. */
export const OPERATIONS: readonly Derived['operation'][] = [
  'lookup',
  'above',
  'product',
  'equal',
  'softmax',
  'oneHot',
  'repeat',
  'column',
  'argmax',
  'max',
];
const STRIDED = OPERATIONS.length;
const FORMATS = [undefined, 'float16', 'bfloat16'];

/** The fields of all operations. */
interface AnyDerived {
  readonly operation: Derived['operation'];
  readonly source: Source;
  readonly second?: Source;
  readonly width?: number;
  readonly parameter?: number;
  readonly range?: Range;
  readonly keys?: Float64Array;
  readonly values?: Float64Array;
  readonly keepsOthers?: boolean;
}

function pushStrided(args: JobArgument[], view: Strided): void {
  const { data, format, offset, shape, strides, offsets } = view;
  args.push(STRIDED, data, FORMATS.indexOf(format), offset, shape.length);
  for (let axis = 0; axis < shape.length; axis++) args.push(shape[axis], strides[axis]);
  args.push(offsets);
}

function pushDerived(args: JobArgument[], derived: AnyDerived): void {
  const { operation, width = 1, parameter = 0, range = ANY_NUMBER, keepsOthers } = derived;
  args.push(OPERATIONS.indexOf(operation), width, parameter, range.low, range.high);
  args.push(keepsOthers ? 1 : 0, derived.keys, derived.values);
  pushInput(args, derived.source);
  pushInput(args, derived.second);
}

function pushInput(args: JobArgument[], input: Source | undefined): void {
  if (input === undefined || ArrayBuffer.isView(input)) args.push(input);
  else if ('operation' in input) pushDerived(args, input);
  else pushStrided(args, input);
}

export function groupingArguments({ ids, firstRows, count, keys }: Grouping): JobArgument[] {
  return [ids, firstRows, count, keys.length, ...keys];
}

export function pushJob(args: JobArgument[], { reducer, layout, grouping }: Job): void {
  const { decoding } = layout;
  args.push(reducer.handle, layout.columns);
  pushInput(args, decoding?.labels?.source ?? layout.labels);
  pushInput(args, decoding?.predictions?.source ?? layout.predictions);
  pushInput(args, decoding?.weights ?? layout.weights);
  pushInput(args, layout.sideInput);
  if (grouping) args.push(...groupingArguments(grouping));
  else args.push(undefined);
}
