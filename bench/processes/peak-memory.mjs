// Prints the bytes by which one piece of work raises this process's resident memory at its peak.
// Arguments: the number of scores, then `update`, `async` or `exact` and that probe's argument.
import { argumentsOf, Data } from '../data.mjs';
import { peakBytes } from '../heap.mjs';
import { AUC } from '../library.mjs';
import { WORKLOADS } from '../workloads.mjs';

const [length, probe, argument] = process.argv.slice(2);
const data = new Data(Number(length));

/** @type {Record<string, (argument: number) => () => unknown>} Each makes its data first. */
const PROBES = {
  update(index) {
    const inputs = argumentsOf(WORKLOADS[index].batch(data));
    return () => WORKLOADS[index].metric().updateState(...inputs);
  },
  async() {
    const { labels, scores } = data.uniform();
    return () => new AUC().updateStateAsync(labels, scores);
  },
  exact(batches) {
    const { labels, scores } = data.uniform();
    const size = Math.ceil(data.length / batches);
    return () => {
      const auc = new AUC({ mode: 'exact' });
      for (let at = 0; at < data.length; at += size) {
        auc.updateState(labels.subarray(at, at + size), scores.subarray(at, at + size));
      }
      return auc.result();
    };
  },
};

const work = PROBES[probe](Number(argument));
const before = process.memoryUsage.rss();
await work();
console.log(String(Math.max(0, peakBytes() - before)));
