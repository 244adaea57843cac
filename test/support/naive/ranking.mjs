// The ranking metrics by their definitions, over every order of the tied scores.
import { rowsAlong, spreadWeights, sum } from '../tensors.mjs';
import { ratio } from './arithmetic.mjs';

/** The distinct orders of a list, which are all equally likely. */
function ordersOf(grades) {
  if (grades.length <= 1) return [grades];
  return [...new Set(grades)].flatMap((first) =>
    ordersOf(grades.toSpliced(grades.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

function rankingsOf(grades, scores) {
  const ties = new Map([...new Set(scores)].sort((a, b) => b - a).map((score) => [score, []]));
  for (const [i, score] of scores.entries()) ties.get(score).push(grades[i]);
  let rankings = [[]];
  for (const orders of [...ties.values()].map(ordersOf)) {
    rankings = rankings.flatMap((head) => orders.map((order) => [head, order]));
  }
  return rankings.map(unlinked);
}

/** A ranking is built as `[earlier, last tie]`, so that a long row is not copied at each tie. */
function unlinked(ranking) {
  const ties = [];
  for (let link = ranking; link.length > 0; link = link[0]) ties.push(link[1]);
  return ties.reverse().flat();
}

const hitsIn = (grades) => grades.filter((grade) => grade > 0).length;

function dcg(grades, { k, gain }) {
  const worth = (grade) => (gain === 'exponential' ? 2 ** grade - 1 : grade);
  return sum(grades.slice(0, k), (grade, i) => worth(grade) / Math.log2(i + 2));
}

/** Each takes the grades in ranked order, and all the grades that the query has. */
const MEASURES = {
  NDCG: (ranked, all, options) =>
    dcg(ranked, options) /
    dcg(
      all.toSorted((a, b) => b - a),
      options,
    ),
  MeanReciprocalRank: (ranked, _, { k }) =>
    ratio(1, 1 + ranked.slice(0, k).findIndex((grade) => grade > 0)),
  MeanAveragePrecision(ranked, all, { k }) {
    let hits = 0;
    return sum(ranked.slice(0, k), (grade, i) => (grade > 0 ? ++hits / (i + 1) : 0)) / hitsIn(all);
  },
  PrecisionAtK: (ranked, _, { k }) => ratio(hitsIn(ranked.slice(0, k)), k ?? ranked.length),
  RecallAtK: (ranked, all, { k }) => hitsIn(ranked.slice(0, k)) / hitsIn(all),
  HitRate: (ranked, _, { k }) => +(hitsIn(ranked.slice(0, k)) > 0),
  GroupAUC(ranked) {
    let hits = 0;
    const inOrder = sum(ranked, (grade) => (grade > 0 ? 0 * hits++ : hits));
    return inOrder / (hits * (ranked.length - hits));
  },
};

/** NaN if the query has no value. */
function queryValue(className, options, labels, predictions) {
  const measure = (ranked, all) => (hitsIn(all) ? MEASURES[className](ranked, all, options) : NaN);
  if (!options.fromSortedIds) {
    const rankings = rankingsOf(labels, predictions);
    return sum(rankings, (ranked) => measure(ranked, labels)) / rankings.length;
  }
  const grades = labels instanceof Map ? labels : new Map(labels.map((id) => [id, 1]));
  const ranked = predictions.map((id, i) => (predictions.indexOf(id) === i && grades.get(id)) || 0);
  return measure(ranked, [...grades.values()]);
}

const rowsOf = (input) => (Array.isArray(input) ? input : rowsAlong(input).rows);

const model = (className) => (options) => (yTrue, yPred, sampleWeight) => {
  const [labels, predictions] = [rowsOf(yTrue), rowsOf(yPred)];
  const weights = spreadWeights(sampleWeight, yPred.shape?.slice(0, -1) ?? [labels.length]);
  const leavesOut = options.onUndefined === 'nan' || className === 'GroupAUC';
  const queries = weights
    .map((weight, i) => [
      weight,
      weight && queryValue(className, options, labels[i], predictions[i]),
    ])
    .filter(([, value]) => !(leavesOut && Number.isNaN(value)));
  const total = sum(queries, ([weight, value]) => weight * (value || 0));
  const weight = sum(queries, ([each]) => each);
  return options.onUndefined === 'nan' ? total / weight : ratio(total, weight);
};

export const RANKING = Object.fromEntries(Object.keys(MEASURES).map((name) => [name, model(name)]));
