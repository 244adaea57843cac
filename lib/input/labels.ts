// Labels as users hold them, to the ids and truth values that kernels read. Nothing is copied: each
// function describes a derived input, which the addon computes block by block.
import type { Operand, Source } from '../../binding';
import { show } from '../base/errors';
import { memoized } from '../base/memo';
import type { Batch } from './batch';
import { type ClassName, placeOf } from './class-names';
import { ANY_NUMBER, classIds, contains, type Domain } from './domains';
import { listing, valuesIn } from './integers';
import { asCodes, Recoding } from './recoding';
import type { Tensor } from './tensor';

/** How a metric reads its labels. */
export interface LabelSpec {
  /** The classes' names, in column order. */
  readonly classes: readonly ClassName[] | null;
  readonly ignored: readonly ClassName[];
  readonly posLabel: ClassName | null;
}

export const PLAIN_LABELS: LabelSpec = { classes: null, ignored: [], posLabel: null };

export const isPlain = ({ classes, ignored, posLabel }: LabelSpec): boolean =>
  classes === null && ignored.length === 0 && posLabel === null;

/** One side of a batch: what a kernel reads, and what the caller's values have to be. */
export interface Decoded {
  readonly source: Source;
  readonly domain: Domain | undefined;
  /** So many neighbouring units stand or fall together, as the elements of a softmax do. */
  readonly together?: number;
}

const all = (names: readonly ClassName[], number: number): [ClassName, number][] =>
  names.map((name) => [name, number]);

function namesDomain(recoding: Recoding, classes: readonly ClassName[]): Domain {
  const expected = `one of the classes ${show(classes)}`;
  return { ...ANY_NUMBER, expected, accepts: (value) => recoding.has(value) };
}

/** An ignored label becomes 0, which is valid. Its weight is what leaves it out. */
const recodingsOf = memoized(({ classes, ignored, posLabel }: LabelSpec) => {
  const numbered = classes?.map((name, id): [ClassName, number] => [name, id]) ?? [];
  const unknown = classes ? NaN : undefined;
  const naming = 'Name the classes, in column order, with the option classes.';
  const positive = posLabel === null ? [] : all([posLabel], 1);
  const others = [...all(classes ?? [], 0), ...all(ignored, 0)];
  return {
    labels: new Recoding([...numbered, ...all(ignored, 0)], unknown, 'classes', naming),
    predictions: new Recoding(numbered, unknown, 'classes', naming),
    truths: new Recoding(
      [...positive, ...others],
      posLabel === null ? undefined : (unknown ?? 0),
      'posLabel',
      'Name the positive label with the option posLabel.',
    ),
    kept: new Recoding(all(ignored, 0), 1, 'ignoreClass'),
  };
});

/** The batch with codes in place of wide integers, where the spec names any such. */
export function withExactNames(batch: Batch, spec: LabelSpec, namesPredictions: boolean): Batch {
  const { labels, truths } = recodingsOf(spec);
  const exact = (tensor: Tensor): Tensor =>
    labels.needsCodes(tensor) || truths.needsCodes(tensor) ? asListed(tensor) : tensor;
  const [yTrue, yPred] = [exact(batch.yTrue), namesPredictions ? exact(batch.yPred) : batch.yPred];
  return yTrue === batch.yTrue && yPred === batch.yPred ? batch : { ...batch, yTrue, yPred };
}

export function asListed(tensor: Tensor): Tensor {
  const { data, dictionary } = listing(tensor, valuesIn([tensor.rowMajor()]));
  return tensor.withData(data, dictionary);
}

/** The batch to lay out, if these sides are going to be decoded. */
export function withCodes(batch: Batch, ofLabels: boolean, ofPredictions: boolean): Batch {
  const yTrue = ofLabels ? asCodes(batch.yTrue) : batch.yTrue;
  const yPred = ofPredictions ? asCodes(batch.yPred) : batch.yPred;
  return yTrue === batch.yTrue && yPred === batch.yPred ? batch : { ...batch, yTrue, yPred };
}

/** Class ids. `domain` is for those that are not given as names. */
export function decodeIds(
  tensor: Tensor,
  operand: Operand,
  spec: LabelSpec,
  side: 'labels' | 'predictions',
  domain: Domain,
): Decoded {
  const recoding = recodingsOf(spec)[side];
  const source = recoding.apply(tensor, operand);
  if (spec.classes) return { source, domain: namesDomain(recoding, spec.classes) };
  if (side === 'predictions' || spec.ignored.length === 0) return { source, domain };
  const accepts = (value: unknown): boolean =>
    recoding.has(value) || contains(domain, Number(value));
  return { source, domain: { accepts, ...domain } };
}

export const decodeLabelIds = (
  tensor: Tensor,
  operand: Operand,
  spec: LabelSpec,
  count: number,
): Decoded => decodeIds(tensor, operand, spec, 'labels', classIds(count));

/** 1 for `posLabel` and 0 for the others. Without a `posLabel`, numbers stay as they are. */
export function decodeTruths(tensor: Tensor, operand: Operand, spec: LabelSpec): Decoded {
  const { truths } = recodingsOf(spec);
  const source = truths.apply(tensor, operand);
  if (spec.posLabel === null) return { source, domain: undefined };
  return { source, domain: spec.classes ? namesDomain(truths, spec.classes) : ANY_NUMBER };
}

/** The ids of the ignored classes that are among `count` columns. */
export function ignoredColumns({ classes, ignored }: LabelSpec, count: number): number[] {
  const ids = ignored.map((name) => (classes ? placeOf(name, classes) : Number(name)));
  return ids.filter((id) => id >= 0 && id < count);
}

/** For each label, 0 if it is ignored and otherwise 1; undefined if none is. */
export function maskOfLabels(
  tensor: Tensor,
  operand: Operand,
  spec: LabelSpec,
): Source | undefined {
  return spec.ignored.length > 0 ? recodingsOf(spec).kept.apply(tensor, operand) : undefined;
}

/** The same for rows of labels, each of which stands for its first highest column. */
export function maskOfRows(
  rows: Source,
  width: number,
  spec: LabelSpec,
  mayBeEmpty = true,
): Source | undefined {
  const columns = ignoredColumns(spec, width);
  if (columns.length === 0) return undefined;
  const values = new Float64Array(width).fill(1);
  for (const column of columns) values[column] = 0;
  const ids: Source = { operation: 'argmax', source: rows, width };
  const byHighest: Source = { operation: 'lookup', source: ids, values };
  if (values[0] === 1 || !mayBeEmpty) return byHighest;
  // A row of zeros has no class, though its first column is its highest.
  const first: Source = { operation: 'column', source: rows, width, parameter: 0 };
  const lacksFirst: Source = { operation: 'lookup', source: first, values: Float64Array.of(1) };
  return product(lacksFirst, { ...byHighest, values: values.with(0, 1) });
}

const product = (source: Source, second: Source): Source => ({
  operation: 'product',
  source,
  second,
});

/** The weights, with 0 wherever the mask has that. `width` units share each entry of the mask. */
export function masked(
  weights: Source | undefined,
  mask: Source | undefined,
  width = 1,
): Source | undefined {
  if (!mask) return weights;
  const spread: Source = width === 1 ? mask : { operation: 'repeat', source: mask, width };
  return weights ? product(spread, weights) : spread;
}
