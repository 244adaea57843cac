import type { Operand } from '../../binding';
import { refusal, ValueError } from '../base/errors';
import { contains, type Domain, FINITE, WEIGHTS } from '../input/domains';
import { indexIn, type Layout } from '../input/layout';
import { sizeOf, type Tensor } from '../input/tensor';
import type { Checks } from './reducer';

/** The elements of an operand that belong to a unit. */
function spanOf(operand: Operand, layout: Layout, unit: number): [begin: number, end: number] {
  const offsets = layout.batch.yTrue.origin?.offsets;
  if (offsets && operand === layout.labels) return [offsets[unit], offsets[unit + 1]];
  const size = 'strides' in operand ? sizeOf(operand.shape) : operand.length;
  const width = size / sizeOf(layout.shape);
  return [unit * width, (unit + 1) * width];
}

/** A kernel says only which unit failed. This looks at that unit again to say why. */
export function explain(layout: Layout, unit: number, checks: Checks): ValueError {
  const { yTrue, yPred, sampleWeight, normalizer } = layout.batch;
  const inputs: [Tensor | undefined, Operand | undefined, Domain][] = [
    [sampleWeight, layout.weights, WEIGHTS],
    [yTrue, layout.labels, checks.labels],
    [yPred, layout.predictions, checks.predictions],
    [normalizer, layout.sideInput, FINITE],
  ];
  for (const [tensor, operand, domain] of inputs) {
    if (!tensor || !operand) continue;
    const [begin, end] = spanOf(operand, layout, unit);
    for (let nth = begin; nth < end; nth++) {
      const index = indexIn(operand, nth);
      const value = tensor.numberAt(index);
      if (contains(domain, value)) continue;
      const advice = Number.isNaN(value) ? undefined : domain.advice;
      return refusal(
        'ERR_VALUE',
        tensor.showElement(index),
        domain.expected,
        `${tensor.valueAt(index)}`,
        advice,
      );
    }
  }
  const [first] = spanOf(layout.predictions, layout, unit);
  const where = yPred.showElement(indexIn(layout.predictions, first));
  const fault = checks.otherFault ?? 'is too large to sum';
  return new ValueError(
    'ERR_VALUE',
    `The metric is not finite at ${where}: the data there ${fault}.`,
  );
}
