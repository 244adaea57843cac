import { showShape } from '../base/errors';
import { type Shape, Tensor, unravel } from './tensor';

/** Rows of unequal length, end to end. Row i lies between `offsets[i]` and `offsets[i + 1]`. */
export class RaggedTensor extends Tensor {
  constructor(
    { name, data }: Tensor,
    readonly offsets: Float64Array,
    /** The shape in which the rows stand. */
    readonly rowShape: Shape,
  ) {
    super(name, data, [data.length]);
  }

  override showShape(): string {
    return `ragged rows in the shape ${showShape(this.rowShape)}`;
  }

  override showElement(index: number): string {
    const row = this.offsets.findLastIndex((offset) => offset <= index);
    const position = [...unravel(row, this.rowShape), index - this.offsets[row]];
    return this.name + position.map((at) => `[${at}]`).join('');
  }
}
