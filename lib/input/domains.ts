import type { Range } from '../../binding';

/** The values that an input may take. The kernels check the range; the words go in the error. */
export interface Domain extends Range {
  readonly expected: string;
  readonly whole?: boolean;
  /** Takes the place of the range, for names. */
  readonly accepts?: (value: unknown) => boolean;
  /** Where a term may overflow for ordinary values, those for which it cannot. */
  readonly safe?: Range;
  /** A value outside the range that stands for no value. */
  readonly padding?: number;
  /** Added to the error when the value is a number outside the range. */
  readonly advice?: string | undefined;
  /** Whether the advice is only for a value that is a fraction. */
  readonly isAdviceForFractions?: boolean;
}

const { MAX_VALUE } = Number;

export const ANY_NUMBER: Domain = { low: -Infinity, high: Infinity, expected: 'a number' };

export const FINITE: Domain = { low: -MAX_VALUE, high: MAX_VALUE, expected: 'a finite number' };

export const WEIGHTS: Domain = { low: 0, high: MAX_VALUE, expected: 'finite and at least 0' };

/** The vectorised logarithm needs a little room below the largest double. */
export const BELOW_OVERFLOW: Domain = {
  ...FINITE,
  high: 1e300,
  expected: 'finite and below 1e300',
};

export const RATES: Domain = { ...BELOW_OVERFLOW, low: 0, expected: 'a rate from 0 to 1e300' };

/** Real models overshoot a little, so 1e-4 is allowed and clipped, in float32 or float64. */
export const STRICT_PROBABILITIES: Domain = {
  low: Math.fround(-1.000001e-4),
  high: Math.fround(1.0001),
  expected: 'a probability from 0 to 1',
};

export const PROBABILITIES: Domain = {
  ...STRICT_PROBABILITIES,
  advice: 'If the scores are logits, set fromLogits: true.',
};

export const INTEGERS: Domain = { ...FINITE, whole: true, expected: 'an integer' };

export function classIds(classes: number): Domain {
  return {
    low: 0,
    high: classes - 1,
    whole: true,
    expected: `a class id from 0 to ${classes - 1}`,
  };
}

/** -Infinity rules a class out. */
export const LOGITS_OF_ROW: Domain = {
  ...ANY_NUMBER,
  high: MAX_VALUE,
  expected: 'a logit below Infinity',
};

export function contains({ low, high, whole, accepts }: Domain, value: unknown): boolean {
  if (value === null || Number.isNaN(value)) return false;
  if (accepts) return accepts(value);
  const number = Number(value);
  return number >= low && number <= high && (!whole || Number.isInteger(number));
}
