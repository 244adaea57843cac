// What a peer is, and how its best form is found.
import { agree, answerOf } from '../answers.mjs';
import { prefix } from '../data.mjs';
import { timer, turn } from '../race.mjs';

/** @import { Batch } from '../data.mjs' */
/** @import { Workload } from '../workloads.mjs' */

/**
 * A peer that is ready to be timed on one batch, which it holds in its own tensors.
 * @typedef {object} Entry
 * @property {import('../race.mjs').Timer} time
 * @property {number} answer
 * @property {string} [form] Which of the peer's ways to run this is.
 */

/**
 * @typedef {object} Peer
 * @property {string} name
 * @property {number[]} sizes The numbers of scores to try it on, rising.
 * @property {number} tolerance How far its answer may be from ours, relatively.
 * @property {(workload: Workload, batch: Batch) => Promise<Entry[]>} enter One entry for each
 *   form; none if it has no such metric.
 * @property {() => unknown} [release] Frees the tensors of all its entries.
 */

/**
 * A peer that gives the squared error and the log loss of each key.
 * @typedef {object} QueryEngine
 * @property {string} name
 * @property {(keys: Int32Array, batch: Batch) => Promise<Entry[]>} enter One entry for each form.
 * @property {(values: Float32Array) => Promise<Entry[]>} enterQuantiles Polars only.
 * @property {(batch: Batch) => Promise<Entry[]>} enterQueries NDCG@10 plus MRR; Polars alone has it.
 * @property {() => unknown} release
 */

/**
 * A peer that gives the standard error of an AUC, from 1,000 resamples.
 * @typedef {object} Bootstrapper
 * @property {string} name
 * @property {(batch: Batch) => Promise<Entry[]>} enter One entry for each form.
 * @property {() => unknown} release
 */

/**
 * A peer that gives exact areas.
 * @typedef {object} Sorter
 * @property {string} name
 * @property {(work: string, batch: Batch, keys?: Int32Array) => Promise<Entry[]>} enter None if it
 *   cannot do that work.
 * @property {() => unknown} release
 */

/** @type {Peer} */
export const plainLoop = {
  name: 'JS loop',
  sizes: [2 ** 16, 2 ** 20],
  // Its thresholds are not rounded to float32, so a score may land in the next bucket.
  tolerance: 1e-5,
  async enter({ loop }, batch) {
    return loop ? [{ answer: loop(batch), time: timer(() => loop(batch)) }] : [];
  },
};

/** Once a call takes this long, a larger batch has no overhead left to hide. */
const LONG_CALL_MS = 30;

/**
 * Tries each of a peer's forms and sizes, checks every answer, and gives the fastest.
 * @param {Peer} peer
 * @param {Workload} workload
 * @param {Batch} batch
 * @param {import('../race.mjs').Pace} pace
 */
export async function atItsBest(peer, workload, batch, { turnMs }) {
  const trials = [];
  for (const wanted of new Set(peer.sizes.map((size) => Math.min(size, batch.scores.length)))) {
    const part = prefix(batch, wanted);
    const size = part.scores.length;
    const entries = await peer.enter(workload, part);
    const ours = answerOf(workload.metric(), part);
    for (const entry of entries) {
      agree(`${workload.name}, ${peer.name} on ${size} scores`, entry.answer, ours, peer.tolerance);
      trials.push({ ...entry, peer: peer.name, size, ms: await turn(entry.time, 3 * turnMs) });
    }
    if (trials.every((trial) => trial.size < size || trial.ms > LONG_CALL_MS)) break;
  }
  return trials.sort((a, b) => a.ms / a.size - b.ms / b.size).at(0);
}
