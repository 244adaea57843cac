// The ranking metrics against one plain metric, and against Polars.
import { agree, agreeInAll, answerOf } from '../answers.mjs';
import {
  AUC,
  HitRate,
  MeanAveragePrecision,
  MeanReciprocalRank,
  MetricSet,
  NDCG,
  PrecisionAtK,
  RecallAtK,
} from '../library.mjs';
import { medianTimes, timer } from '../race.mjs';
import { atLeast, count, duration, inUnits, printTable, times } from '../report.mjs';

/** @import { Bench } from '../run.mjs' */

const WIDTH = 100;
const QUERIES = 100_000;

const pair = () => new MetricSet({ ndcg: new NDCG({ k: 10 }), mrr: new MeanReciprocalRank() });

function six(options = {}) {
  const classes = [
    NDCG,
    MeanReciprocalRank,
    MeanAveragePrecision,
    PrecisionAtK,
    RecallAtK,
    HitRate,
  ];
  const members = classes.map((Class) => [Class.name, new Class({ k: 10, ...options })]);
  return new MetricSet(Object.fromEntries(members));
}

/** @param {Bench} bench */
export async function ranking({ data, engines, pace }) {
  const queries = Math.min(QUERIES, Math.floor(data.length / WIDTH));
  const batch = data.queries(queries, WIDTH);
  const { labels, scores } = batch;
  /** @type {(form: { shape: number[] } | { offsets: Int32Array }) => [Side, Side]} */
  const as = (form) => [
    { data: labels, ...form },
    { data: scores, ...form },
  ];
  /** @typedef {import('../library.mjs').Queries} Side */
  const table = as({ shape: [queries, WIDTH] });
  const even = Int32Array.from({ length: queries + 1 }, (_, i) => i * WIDTH);
  const uneven = even.map((offset, i) => offset + (i % queries && (i * 37) % WIDTH));
  const ids = Int32Array.from(scores, (score) => 1000 * score);
  const relevant = { data: ids.filter((_, i) => i % 20 === 7), shape: [queries, WIDTH / 20] };

  const result = pair()
    .updateState(...table)
    .result();
  const ragged = pair().updateState(...as({ offsets: even }));
  agreeInAll('A table and the same rows with offsets', ragged.result(), result);

  const polars = engines.find(({ name }) => name === 'Polars');
  const rivals = (await polars?.enterQueries(batch)) ?? [];
  // It breaks the few ties by position.
  for (const { answer } of rivals) agree('Ranking, Polars', answer, result.ndcg + result.mrr, 1e-4);

  /** @type {[string, () => unknown][]} */
  const works = [
    [
      'NDCG@10 and MRR',
      () =>
        pair()
          .updateState(...table)
          .result(),
    ],
    [
      'The same, ragged',
      () =>
        pair()
          .updateState(...as({ offsets: uneven }))
          .result(),
    ],
    [
      'The same, as one row',
      () =>
        pair()
          .updateState(...as({ offsets: Int32Array.of(0, scores.length) }))
          .result(),
    ],
    [
      'Six metrics at 10',
      () =>
        six()
          .updateState(...table)
          .result(),
    ],
    [
      'Six metrics at 10, from ids',
      () =>
        six({ fromSortedIds: true })
          .updateState(relevant, { data: ids, shape: [queries, WIDTH] })
          .result(),
    ],
  ];
  const [unit, ...all] = await medianTimes(
    [
      timer(() => answerOf(new AUC(), { labels, scores })),
      ...works.map(([, work]) => timer(work)),
      ...rivals.map(({ time }) => time),
    ],
    pace,
  );
  await polars?.release();

  /** @type {Record<string, string>[]} */
  const rows = works.map(([Work], i) => ({
    Work,
    ...inUnits(all[i], unit, i === 0 ? 8 : undefined),
  }));
  if (rivals.length > 0) {
    const theirs = Math.min(...all.slice(works.length));
    const { form } = rivals[all.indexOf(theirs, works.length) - works.length];
    rows[0]['Lead over Polars'] =
      `${atLeast(times, theirs / all[0], 20)}; ${form}, ${duration(theirs)}`;
  }
  printTable(
    'Ranking',
    `${count(queries)} queries of ${WIDTH}, a tenth relevant. The unit is a grid AUC of as many values.`,
    rows,
  );
}
