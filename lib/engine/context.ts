import { finite } from '../base/options';

/** How a window tells the time. */
export interface Timing {
  readonly now: () => number;
  readonly stepMs: number;
}

/** What is fixed once for a change, however many pieces it takes and states it reaches. */
export class Context {
  /** Whether a key has been sent to an overflow slice. */
  hasOverflowed = false;
  #times: Map<() => number, number> | undefined;

  /** The rows belong to `timeMs`, or to the time of an earlier `call`, or else to now. */
  constructor(
    readonly timeMs?: number,
    private readonly call?: Context,
  ) {}

  /** The step that a window's clock is in. Each clock is read once. */
  clockStep({ now, stepMs }: Timing): number {
    this.#times ??= new Map();
    let time = this.#times.get(now);
    if (time === undefined) {
      time = finite(now(), 'now()');
      this.#times.set(now, time);
    }
    return Math.floor(time / stepMs);
  }

  /** The step that the rows belong to. */
  rowStep(timing: Timing): number {
    return this.timeMs === undefined
      ? (this.call ?? this).clockStep(timing)
      : Math.floor(this.timeMs / timing.stepMs);
  }
}

let moment: Context | undefined;

export const readingContext = (): Context => moment ?? new Context();

/** No window moves during `read`, so that all it reads of one agrees. */
export function atOneMoment<T>(read: () => T): T {
  const outer = moment;
  moment = readingContext();
  try {
    return read();
  } finally {
    moment = outer;
  }
}
