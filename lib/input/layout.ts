import type { Operand, Source, Strided } from '../../binding';
import { refusal, showShape, type ValueError } from '../base/errors';
import { checkLimit, LIMITS } from '../base/limits';
import type { Batch } from './batch';
import type { Decoded } from './labels';
import { Ragged } from './ragged';
import { type Shape, sameShape, sizeOf, stridesOf, unravel } from './shape';
import { restride } from './strides';
import type { Column, Tensor } from './tensor';

interface Decoding {
  readonly labels?: Decoded | undefined;
  readonly predictions?: Decoded | undefined;
  readonly weights?: Source | undefined;
}

/**
 * A batch lined up for a kernel. A unit is what has one weight and is valid or not as a whole: an
 * element, or a row. Layouts start with all their fields, as V8 is slow to add one to a spread copy.
 */
export interface Layout {
  readonly batch: Batch;
  /** The shape of the units. */
  readonly shape: Shape;
  readonly columns: number;
  readonly labels: Operand;
  readonly predictions: Operand;
  readonly weights: Operand | undefined;
  /** Each element's normalizer, or the grade of each relevant id. */
  readonly sideInput?: Operand | undefined;
  /** What the kernel reads in place of the operands above, from which it is derived. */
  readonly decoding?: Decoding | undefined;
  /** Why a kernel refused a unit, if not for a value that lies outside its domain. */
  faultIn?(unit: number): ValueError | undefined;
}

/** A tensor's numbers as a kernel reads them, under a `shape` that may add or drop axes of 1. */
export function operandOf(tensor: Tensor, shape = tensor.shape): Operand {
  if (tensor instanceof Ragged) tensor.refuse();
  const { data, storage } = tensor;
  if (!storage) return tensor.dictionary ? tensor.plain().data : data;
  const strides = storage.strides
    ? restride(tensor.shape, storage.strides, shape)
    : stridesOf(shape);
  return { data, offset: 0, shape, strides, format: storage.format };
}

/** As `operandOf`, for the kernels that take ragged rows too. */
export function itemsOf(tensor: Tensor): Operand {
  if (!(tensor instanceof Ragged)) return operandOf(tensor);
  const { items, lists } = tensor.dictionary ? (tensor.plain() as Ragged) : tensor;
  return { ...strided(operandOf(items), items.shape), offsets: lists.offsets };
}

function strided(operand: Operand, shape: Shape): Strided {
  return 'strides' in operand
    ? operand
    : { data: operand, offset: 0, shape, strides: stridesOf(shape) };
}

/** The flat index in the caller's array of an operand's nth element. */
export function indexIn(operand: Operand, nth: number): number {
  if (!('strides' in operand)) return nth;
  return unravel(nth, operand.shape).reduce(
    (index, at, axis) => index + at * operand.strides[axis],
    operand.offset,
  );
}

function isColumnOf(longer: Shape, shorter: Shape): boolean {
  return longer.at(-1) === 1 && sameShape(longer.slice(0, -1), shorter);
}

/** Repeats a tensor to fill `shape`, given `own` as its shape at the same rank. */
function broadcast(tensor: Tensor, own: Shape, shape: Shape, expected: string): Operand {
  if (
    own.length !== shape.length ||
    own.some((length, axis) => length !== 1 && length !== shape[axis])
  ) {
    throw refusal('ERR_SHAPE', tensor.name, expected, tensor.showShape());
  }
  if (tensor.size === sizeOf(shape)) return operandOf(tensor, shape);
  const source = strided(operandOf(tensor, own), own);
  const strides = source.strides.map((stride, axis) => (own[axis] === 1 ? 0 : stride));
  return { ...source, shape, strides };
}

const ones = (count: number): number[] => new Array<number>(Math.max(0, count)).fill(1);

/** Lines weights up with the leading axes of `shape`. */
export function weightsFor(weights: Tensor | undefined, shape: Shape): Operand | undefined {
  if (!weights || sameShape(weights.shape, shape)) return weights && operandOf(weights);
  const own =
    weights.shape.length > shape.length && weights.shape.at(-1) === 1
      ? weights.shape.slice(0, -1)
      : weights.shape;
  const expected = `a scalar, or lined up with the leading axes of ${showShape(shape)}`;
  return broadcast(weights, [...own, ...ones(shape.length - own.length)], shape, expected);
}

function normalizersFor(normalizer: Tensor, shape: Shape): Operand {
  const isOwnShape = isColumnOf(shape, normalizer.shape) || isColumnOf(normalizer.shape, shape);
  const own = isOwnShape
    ? shape
    : [...ones(shape.length - normalizer.shape.length), ...normalizer.shape];
  return broadcast(normalizer, own, shape, `lined up with the last axes of ${showShape(shape)}`);
}

export function shapeMismatch(tensor: Tensor, yPred: Tensor, advice?: string): ValueError {
  const expected = `of ${yPred.showShape()}, as ${yPred.name} is`;
  return refusal('ERR_SHAPE', tensor.name, expected, tensor.showShape(), advice);
}

/** The shape that labels and predictions share, with the trailing 1 that either may add. */
export function commonShape({ yTrue, yPred }: Batch): Shape {
  if (sameShape(yTrue.shape, yPred.shape) || isColumnOf(yPred.shape, yTrue.shape))
    return yPred.shape;
  if (isColumnOf(yTrue.shape, yPred.shape)) return yTrue.shape;
  throw shapeMismatch(yTrue, yPred);
}

/** Whether the labels are one class for each row of at least two scores along `axis`. */
export function holdsIdsOfRows({ yTrue, yPred }: Batch<Column>, axis = -1): boolean {
  const { shape } = yPred;
  if (shape.length < 2 || !((shape.at(axis) ?? 0) >= 2) || sameShape(yTrue.shape, shape))
    return false;
  const rows = shape.toSpliced(axis, 1);
  return sameShape(yTrue.shape, rows) || isColumnOf(yTrue.shape, rows);
}

export function checkClassCount(
  scores: Tensor,
  columns: number,
  classes: number | undefined,
): void {
  if (classes === undefined || columns === classes) return;
  throw refusal(
    'ERR_SHAPE',
    scores.name,
    `rows of ${classes} scores, one for each of the classes`,
    scores.showShape(),
  );
}

export function byElement(batch: Batch, columns = 1): Layout {
  const shape = commonShape(batch);
  return {
    batch,
    shape,
    columns,
    labels: operandOf(batch.yTrue, shape),
    predictions: operandOf(batch.yPred, shape),
    weights: weightsFor(batch.sampleWeight, shape),
    sideInput: batch.normalizer && normalizersFor(batch.normalizer, shape),
    decoding: undefined,
  };
}

/** The length of the rows that run along `axis`. */
export function rowLength(
  tensor: Tensor,
  axis = -1,
  shape = tensor.shape,
  leastRank = 2,
  advice?: string,
): number {
  if (shape.length < leastRank) {
    throw refusal(
      'ERR_SHAPE',
      tensor.name,
      'rows of values',
      tensor.showShape(),
      advice ??
        'Give each sample a row of its own, as nested arrays or { data, shape: [samples, columns] }.',
    );
  }
  const length = shape.at(axis);
  if (!length)
    throw refusal(
      'ERR_SHAPE',
      tensor.name,
      `of a shape with values along axis ${axis}`,
      tensor.showShape(),
    );
  checkLimit(`the length of a row of ${tensor.name}`, length, LIMITS.rowLength);
  return length;
}

/** One column of an element-wise layout. */
export function columnOf(layout: Layout, column: number): Layout {
  const pick = (operand: Operand): Strided => {
    const { data, offset, shape, strides, format } = strided(operand, layout.shape);
    return {
      data,
      format,
      offset: offset + column * (strides.at(-1) ?? 0),
      shape: shape.slice(0, -1),
      strides: strides.slice(0, -1),
    };
  };
  return {
    batch: layout.batch,
    shape: layout.shape.slice(0, -1),
    columns: 1,
    labels: pick(layout.labels),
    predictions: pick(layout.predictions),
    weights: layout.weights && pick(layout.weights),
    sideInput: undefined,
    decoding: undefined,
  };
}

/** One side of a batch: rows that run along `axis`, or with `axis` null one class id a unit. */
function unitsOf(
  tensor: Tensor,
  axis: number | null,
): { operand: Operand; shape: Shape; columns: number } {
  const { shape } = tensor;
  const operand = operandOf(tensor);
  if (axis === null) return { operand, shape, columns: 1 };
  const columns = rowLength(tensor, axis);
  const outer = shape.toSpliced(axis, 1);
  if (axis === -1 || axis === shape.length - 1) return { operand, shape: outer, columns };
  const source = strided(operand, shape);
  const moved = [...source.strides.toSpliced(axis, 1), source.strides.at(axis) as number];
  return {
    operand: { ...source, shape: [...outer, columns], strides: moved },
    shape: outer,
    columns,
  };
}

/** Each side holds rows along its axis, or class ids if that is null. */
export function byRow(
  batch: Batch,
  labelAxis: number | null,
  predictionAxis: number | null,
  adviceIfFlat?: string,
): Layout {
  const { yTrue, yPred, sampleWeight } = batch;
  if (labelAxis === null && predictionAxis === null) return byElement(batch);
  if (adviceIfFlat && predictionAxis !== null)
    rowLength(yPred, predictionAxis, yPred.shape, 2, adviceIfFlat);
  const predictions = unitsOf(yPred, predictionAxis);
  if (labelAxis !== null && predictionAxis !== null && !sameShape(yTrue.shape, yPred.shape)) {
    throw shapeMismatch(yTrue, yPred);
  }
  const labels = unitsOf(yTrue, labelAxis);
  const [ids, rows, shape] =
    labelAxis === null ? [yTrue, yPred, predictions.shape] : [yPred, yTrue, labels.shape];
  const idShape = labelAxis === null ? labels.shape : predictions.shape;
  if (!sameShape(idShape, shape) && !isColumnOf(idShape, shape)) {
    throw refusal(
      'ERR_SHAPE',
      ids.name,
      `one class id for each row of ${rows.name}, which has ${rows.showShape()}`,
      ids.showShape(),
    );
  }
  return {
    batch,
    shape,
    columns: predictions.columns,
    labels: labels.operand,
    predictions: predictions.operand,
    weights: weightsFor(sampleWeight, shape),
    sideInput: undefined,
    decoding: undefined,
  };
}

/** Whether rows along `axis` run across the first axis, so that a batch cannot be cut there. */
export const spansFirstAxis = (axis: number, shape: Shape): boolean =>
  axis === 0 || axis === -shape.length;
