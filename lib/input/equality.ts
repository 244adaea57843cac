// Kernels compare doubles, which can hold neither strings nor integers past 2^53. These functions
// put numbers in their place that are equal just where the originals are. Nulls and invalid numbers
// stay as they are, and a batch that needs nothing is given back untouched.
import { typeOf } from '../base/typed-arrays';
import type { Batch } from './batch';
import { Codebook } from './codebook';
import { canonical, holdsBigints, holdsWide } from './integers';
import { isString, mixOfKinds } from './lists';
import { wordsOf } from './nulls';
import type { Tensor } from './tensor';

const needsCodes = ({ dictionary, data }: Tensor): boolean =>
  dictionary !== undefined || holdsWide(data);

/**
 * Strings and wide integers become the even integers from 2^53 on, which are exact and which no
 * safe integer equals. A negative integer stays negative.
 */
export function withCommonCodes(tensors: readonly Tensor[]): readonly Tensor[] {
  if (!tensors.some(needsCodes)) return tensors;
  const book = new Codebook();
  const numberOf = (given: unknown): number => {
    const value = canonical(given);
    if (typeof value === 'number') return value;
    const code = 2 ** 53 + 2 * book.codeOf(value);
    return typeof value === 'bigint' && value < 0n ? -code : code;
  };
  return tensors.map((tensor) => tensor.mapValues(numberOf));
}

/** For integer ids, where any label may be compared with any prediction. Refuses strings. */
export function comparableIds(batch: Batch): Batch {
  for (const ids of [batch.yTrue, batch.yPred]) {
    // Only for its refusal of strings.
    if (ids.dictionary) ids.plain();
  }
  const [yTrue, yPred] = withCommonCodes([batch.yTrue, batch.yPred]);
  return yTrue === batch.yTrue ? batch : { ...batch, yTrue, yPred };
}

export function firstValid(tensor: Tensor): number {
  for (let at = 0; at < tensor.data.length; at++) {
    const value = tensor.valueAt(at);
    if (value !== null && !Number.isNaN(value)) return at;
  }
  return -1;
}

export const holdsText = (tensor: Tensor): boolean =>
  tensor.dictionary !== undefined && isString(tensor.valueAt(Math.max(0, firstValid(tensor))));

/** A string never equals a number, so that comparing them can only be a slip. */
export function checkOneKind(yTrue: Tensor, yPred: Tensor): void {
  const [label, prediction] = [firstValid(yTrue), firstValid(yPred)];
  if (label < 0 || prediction < 0) return;
  if (isString(yTrue.valueAt(label)) !== isString(yPred.valueAt(prediction)))
    throw mixOfKinds(yPred, prediction, yTrue, label);
}

/** 0 for each pair of 64-bit integers that is equal, and 1 for the others. No bigint is made. */
function differences(yTrue: Tensor, yPred: Tensor): Uint8Array {
  const [left, right] = [wordsOf(yTrue.data), wordsOf(yPred.data)];
  // The same bits are two integers if the top one is a sign on one side alone.
  const signBit = typeOf(yTrue.data) === typeOf(yPred.data) ? 0 : 1 << 31;
  const differs = new Uint8Array(yTrue.data.length);
  for (let i = 0; i < differs.length; i++) {
    const high = left[2 * i + 1];
    const gap = (left[2 * i] ^ right[2 * i]) | (high ^ right[2 * i + 1]) | (high & signBit);
    differs[i] = (gap | -gap) >>> 31;
  }
  return differs;
}

/** For labels that are compared only with the prediction at the same place. Takes strings. */
export function comparablePairs(batch: Batch): Batch {
  const { yTrue, yPred } = batch;
  if (yTrue.dictionary || yPred.dictionary) {
    checkOneKind(yTrue.rowMajor(), yPred.rowMajor());
  } else if (holdsBigints(yTrue.data) && holdsBigints(yPred.data)) {
    // A wide integer never rounds to a safe one, so one side tells. Unequal sizes are refused later.
    if (!holdsWide(yTrue.data) || yTrue.size !== yPred.size) return batch;
    return {
      ...batch,
      yTrue: yTrue.withData(new Uint8Array(yTrue.size)),
      yPred: yPred.withData(differences(yTrue.rowMajor(), yPred.rowMajor())),
    };
  } else if (!holdsWide(yTrue.data) && !holdsWide(yPred.data)) {
    return batch;
  }
  const [labels, predictions] = withCommonCodes([yTrue, yPred]);
  return { ...batch, yTrue: labels, yPred: predictions };
}
