// What an input is made of. Each entry point that takes inputs exports these types.
export type { NumericArray } from '../binding';
export type { ArrowVector } from './input/arrow';
export type { ArrayView, Input, Labels, Nested, Scalar, TfjsTensor } from './input/read';
export type { Shape, Shaped } from './input/shape';
