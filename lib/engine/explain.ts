import type { Operand } from '../../binding';
import { refusal, show, ValueError } from '../base/errors';
import { hasWarned, warnOnce } from '../base/warnings';
import { contains, type Domain, FINITE, LOGITS_OF_ROW, WEIGHTS } from '../input/domains';
import { indexIn, type Layout } from '../input/layout';
import { Ragged } from '../input/ragged';
import { sizeOf } from '../input/shape';
import type { Tensor } from '../input/tensor';
import type { Checks } from './reducer';

/** The elements of an operand that belong to a unit, or to the `together` units that it is among. */
function spanOf(
  tensor: Tensor,
  operand: Operand,
  layout: Layout,
  unit: number,
  together = 1,
): [begin: number, end: number] {
  if (tensor instanceof Ragged) return tensor.spanOf(unit);
  const size = 'strides' in operand ? sizeOf(operand.shape) : operand.length;
  const units = sizeOf(layout.shape);
  // One class id may stand for a row of units.
  if (size < units)
    return [Math.floor(unit / (units / size)), Math.floor(unit / (units / size)) + 1];
  const first = unit - (unit % together);
  return [first * (size / units), (first + together) * (size / units)];
}

function adviceFor(domain: Domain, value: unknown): string | undefined {
  if (typeof value !== 'number' || Number.isNaN(value)) return undefined;
  return domain.isAdviceForFractions && Number.isInteger(value) ? undefined : domain.advice;
}

/** A kernel says only which unit failed. This looks at that unit again to say why. */
export function explain(layout: Layout, unit: number, checks: Checks): ValueError {
  const known = layout.faultIn?.(unit);
  if (known) return known;
  const { yTrue, yPred, sampleWeight, normalizer } = layout.batch;
  const { labels, predictions } = layout.decoding ?? {};
  const inputs: [Tensor | undefined, Operand | undefined, Domain, number?][] = [
    [sampleWeight, layout.weights ?? (normalizer ? undefined : layout.sideInput), WEIGHTS],
    [yTrue, layout.labels, labels?.domain ?? checks.labels],
    [yPred, layout.predictions, predictions?.domain ?? checks.predictions, predictions?.together],
    [normalizer, layout.sideInput, FINITE],
  ];
  for (const [tensor, operand, domain, together] of inputs) {
    if (!tensor || !operand) continue;
    const [begin, end] = spanOf(tensor, operand, layout, unit, together);
    for (let nth = begin; nth < end; nth++) {
      const index = indexIn(operand, nth);
      const value = tensor.valueAt(index);
      // A string gets to a kernel only as a class, and a range says nothing of those.
      if (contains(domain, value) || (typeof value === 'string' && !domain.accepts)) continue;
      const received = typeof value === 'string' ? show(value) : `${value}`;
      return refusal(
        'ERR_VALUE',
        tensor.showElement(index),
        domain.expected,
        received,
        adviceFor(domain, value),
      );
    }
  }
  const [first] = spanOf(yPred, layout.predictions, layout, unit);
  const where = yPred.showElement(indexIn(layout.predictions, first));
  const isSoftmax = predictions?.domain === LOGITS_OF_ROW;
  const fault = isSoftmax
    ? 'is a row with no finite logit'
    : (checks.otherFault ?? 'is too large to sum');
  return new ValueError(
    'ERR_VALUE',
    `The metric is not finite at ${where}: the data there ${fault}.`,
  );
}

/** Whether a process has had its one warning of labels that are neither 0 nor 1. */
export const hasWarnedOfLabels = (): boolean =>
  hasWarned('NEGATIVE_LABEL') || hasWarned('LABELS_NOT_BINARY');

export function warnOfLabels(isNegative: boolean, { watchLabels }: Checks): void {
  if (hasWarnedOfLabels()) return;
  // The TensorFlow 1 functions watch only for negative labels, and have no such option.
  const option = watchLabels === 'negative' ? '' : 'set posLabel: 1, or ';
  if (isNegative) {
    warnOnce(
      'NEGATIVE_LABEL',
      `A label is negative, and is read as in TensorFlow: not as the negative class. If your labels are -1 and +1, ${option}map -1 to 0.`,
    );
  } else {
    warnOnce(
      'LABELS_NOT_BINARY',
      'A label of a binary metric is neither 0 nor 1, and is read as in TensorFlow, where most metrics take all but 0 for positive. To say which label is positive, set posLabel.',
    );
  }
}
