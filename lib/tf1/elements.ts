// Reading inputs that may hold strings, which TensorFlow 1's functions let mix with numbers.
import type { NumericArray } from '../../binding';
import { listing, valuesIn } from '../input/integers';
import { flatten, isScalar, type ListReader, readMixedList } from '../input/lists';
import { badElement, nestedShape } from '../input/nested';
import { type ArrayView, type Input, type Nested, readWith, type Scalar } from '../input/read';
import type { Shape, Shaped } from '../input/shape';
import type { Tensor } from '../input/tensor';

export type Element = Scalar | string;

/** As `Input`, with strings too. */
export type Elements = Input | Nested<Element> | ArrayView<Element>;

export type ElementArray = NumericArray | Element[];

/** Numbers, or codes if there is any string. */
export const readMixed = (value: unknown, name: string): Tensor =>
  readWith(value, name, readMixedList).whole();

function checkElements(items: unknown[], shape: Shape, name: string): Element[] {
  const at = items.findIndex((item) => !isScalar(item));
  if (at >= 0) throw badElement(name, at, shape, 'a number or a string', items[at]);
  return items as Element[];
}

const keepList: ListReader = (value, name) => {
  const shape = nestedShape(value, name);
  return listing({ name, shape }, flatten(value, shape, name));
};

/** Typed arrays stay as they are. Plain arrays are flattened, and keep their elements. */
export function readElements(value: unknown, name: string): Shaped<ElementArray> {
  const tensor = readWith(value, name, keepList).whole().rowMajor();
  const { shape, dictionary } = tensor;
  return dictionary ? { data: checkElements(valuesIn([tensor]), shape, name), shape } : tensor;
}
