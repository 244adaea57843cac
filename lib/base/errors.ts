import { inspect } from 'node:util';

/** Why a call was refused. These strings are stable. */
export type ValueErrorCode =
  /** An option or a plain argument is unknown, missing or out of range. */
  | 'ERR_OPTION'
  /** An input is of a form that cannot be read. */
  | 'ERR_TYPE'
  /** The shapes of the inputs do not fit each other or the metric. */
  | 'ERR_SHAPE'
  /** A label, prediction, weight or key is invalid. */
  | 'ERR_VALUE'
  /** The states cannot be merged. */
  | 'ERR_MERGE'
  /** A documented limit would be passed. */
  | 'ERR_LIMIT'
  /** The bytes are not a state that this version can open, or a file cannot be read. */
  | 'ERR_FORMAT';

/** A bad argument or value. The call that throws it has changed nothing. */
export class ValueError extends Error {
  readonly code: ValueErrorCode;

  constructor(code: ValueErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

ValueError.prototype.name = 'ValueError';

/** A short description of any value, however large. */
export function show(value: unknown): string {
  const text = inspect(value, {
    depth: 1,
    maxArrayLength: 9,
    maxStringLength: 40,
    breakLength: Infinity,
    compact: true,
    customInspect: false,
  });
  return text.length > 120 ? `${text.slice(0, 120)}…` : text;
}

export const showShape = (shape: readonly number[]): string => `[${shape.join(', ')}]`;

/** The one wording of an error: what was expected of which argument, and what arrived. */
export function refusal(
  code: ValueErrorCode,
  name: string,
  expected: string,
  received: string,
  advice?: string,
): ValueError {
  const message = `Expected ${name} to be ${expected}, but received ${received}.`;
  return new ValueError(code, advice ? `${message} ${advice}` : message);
}

/** As in `yPred[3][1]`. */
export const showPath = (name: string, indices: readonly number[]): string =>
  name + indices.map((at) => `[${at}]`).join('');
