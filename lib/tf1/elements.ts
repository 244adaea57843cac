// Reading inputs that may hold strings.
import type { NumericArray } from '../../binding';
import { isArrowVector } from '../input/arrow';
import { Codebook } from '../input/keys';
import { badElement, forEachRow, nestedShape } from '../input/nested';
import { type Input, type Nested, readShape, readTensor, type Scalar } from '../input/read';
import { type Shape, type Shaped, Tensor } from '../input/tensor';

export type Element = Scalar | string;

/** As `Input`, with strings too. */
export type Elements = Input | Nested<Element> | Shaped<readonly Element[]>;

export type ElementArray = NumericArray | Element[];

export const isElement = (value: unknown): value is Element =>
  ['number', 'string', 'boolean', 'bigint'].includes(typeof value);

function flatten(value: unknown, name: string): Shaped<Element[]> {
  const shape = nestedShape(value, name);
  const data: Element[] = [];
  forEachRow(value, shape, name, (row) => {
    for (let i = 0; i < row.length; i++) {
      const item = row[i];
      if (!isElement(item))
        throw badElement(name, data.length, shape, 'a number or a string', item);
      data.push(item);
    }
  });
  return { data, shape };
}

interface Container {
  readonly data?: unknown;
  readonly shape?: Shape;
  readonly dims?: Shape;
  readonly dtype?: string;
  dataSync?(): unknown;
}

/** Arrow's Utf8 and LargeUtf8, and dictionaries. */
const isArrowText = (value: object): boolean =>
  isArrowVector(value) && [5, 20, -1].includes(value.type.typeId);

/** Typed arrays stay as they are. Plain arrays are flattened, and keep their elements. */
export function readElements(value: unknown, name: string): Shaped<ElementArray> {
  if (Array.isArray(value) || isElement(value)) return flatten(value, name);
  if (isArrowText(Object(value))) return flatten(Array.from(value as Iterable<unknown>), name);
  const container: Container = Object(value);
  const list = container.dtype === 'string' ? container.dataSync?.() : container.data;
  const shape = container.shape ?? container.dims;
  if (!Array.isArray(list) || !shape) return readTensor(value, name);
  const { data } = flatten(list, name);
  return { data, shape: readShape(shape, data.length, name) };
}

export const isString = (element: unknown): boolean => typeof element === 'string';

export const hasStrings = ({ data }: Shaped<ElementArray>): boolean =>
  Array.isArray(data) && data.some(isString);

/** True is 1, and a bigint is a number where that is exact. */
export function canonical(element: Element): Element {
  if (
    typeof element === 'string' ||
    (typeof element === 'bigint' && !Number.isSafeInteger(Number(element)))
  )
    return element;
  return Number(element);
}

/** Gives tensors whose elements are equal just where those of the inputs are. */
export function comparable(inputs: Shaped<ElementArray>[], names: string[]): Tensor[] {
  if (!inputs.some(hasStrings))
    return inputs.map((input, i) =>
      input instanceof Tensor ? input : readTensor(input, names[i]),
    );
  const book = new Codebook();
  const codeOf = (element: Element): number =>
    Number.isNaN(element) ? NaN : book.codeOf(canonical(element));
  return inputs.map(
    ({ data, shape }, i) =>
      new Tensor(names[i], Float64Array.from(data as Element[], codeOf), shape),
  );
}
