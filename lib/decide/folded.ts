import { Wrapper } from '../compose/wrapper';
import type { Place } from '../engine/state';
import { read } from '../engine/store';
import type { MetricOptions } from '../metrics/config';
import {
  type AnyMetric,
  JUMPS,
  PARTS,
  RESULT_AT,
  SOURCE,
  stateOf,
  withSource,
} from '../metrics/metric';
import { checkResultSize, inPassing } from '../metrics/result-size';
import { RowCount } from '../metrics/values/row-count';
import { classesAt } from '../results/classes';
import type { ResultPart } from '../results/parts';
import type { Deal } from './dealing';
import { comparisonOf, estimateOf, fieldsOf } from './estimates';
import { FoldTable, type Sample } from './fold-table';
import { byClasses, numbersLike, replaceNumbers } from './numbers';
import { Replicates } from './replicates';
import { Spread } from './spread';

export interface FoldedOptions extends MetricOptions, Deal {
  readonly level: number;
  readonly models: 1 | 2;
  readonly keysAfterUnits: number | undefined;
}

/** One metric in folds. `Resampled` and `Compared` put one of these around each that they hold. */
export class Folded extends Wrapper<AnyMetric, unknown, Sample, FoldedOptions, never> {
  protected initialState(): FoldTable {
    const { folds, seed, keysAfterUnits, models } = this.options;
    return new FoldTable(
      { folds, seed, keysAfterUnits, className: this.template.constructor.name },
      Array.from({ length: models }, () => stateOf(this.template).empty()),
    );
  }

  protected compute(sample: Sample): unknown {
    const { template } = this;
    const wholes = sample.models.map(({ whole }) => whole);
    if (template instanceof RowCount) return template[RESULT_AT](wholes[0]);
    const resultAt = this.#readerFor(sample);
    const results = wholes.map(resultAt);
    const last = results.at(-1);
    const [values, baselines] = results.map((result) => numbersLike(last, result)).reverse();
    checkResultSize(6 * values.length);

    const spreads = values.map(
      (value, i) => new Spread(Math.max(Math.abs(value), Math.abs(baselines?.[i] ?? 0))),
    );
    const jumps = template[JUMPS];
    if (sample.folds > 1) {
      const scheme = jumps ? 'halves' : 'leaveOneOut';
      const [replicates, ofBaseline] = sample.models.map((each) => each.by(scheme)).reverse();
      const numbersAt = (place: Place) => inPassing(() => numbersLike(last, resultAt(place)));
      for (const { place, odds } of replicates) {
        const own = numbersAt(place);
        const other = ofBaseline && numbersAt(ofBaseline.next().value.place);
        for (let i = 0; i < own.length; i++) spreads[i].add(own[i] - (other?.[i] ?? 0), odds);
      }
    }

    const setting = { ...sample, level: this.options.level, resolution: jumps?.resolution ?? 0 };
    let nth = 0;
    return replaceNumbers(last, results[0], (value, baseline) =>
      baselines
        ? comparisonOf(baseline, value, spreads[nth++], setting)
        : estimateOf(value, spreads[nth++], setting),
    );
  }

  /** Classes that come from the data may be missing from a replicate, or from one model. */
  #readerFor(sample: Sample): (place: Place) => unknown {
    let all: readonly unknown[] | undefined;
    return (place) => {
      // Replicates may differ by less than float32 can show.
      const result = this.template[RESULT_AT](place, false);
      if (!Array.isArray(result)) return result;
      all ??= classesAt(this.template, this.#placeOfClasses(sample));
      if (all.length <= result.length) return result;
      return byClasses(result, classesAt(this.template, place), all);
    };
  }

  #placeOfClasses({ models }: Sample): Place {
    const isShared = models.length === 2 && 'classes' in this.template;
    return isShared ? Replicates.pooled(models) : models[0].whole;
  }

  override [PARTS](result: unknown, { state, group }: Place): ResultPart[] {
    const sample = (state as FoldTable).at(group);
    const place = this.#placeOfClasses(sample);
    return [{ metric: this.template, result, place, rows: sample.rows, fieldsOf }];
  }

  get level(): number {
    return this.options.level;
  }

  /** Read-only views of the plain metric as it is now: the baseline's, if any, and then the other. */
  plain(): AnyMetric[] {
    return read(this[SOURCE]).models.map(({ whole }) =>
      withSource(this.template, { place: () => whole }),
    );
  }
}
