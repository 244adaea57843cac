// Scores 3,000 review sentences with the `sentiment` package's classifier, and evaluates it. The
// sentences and their labels are by Kotzias et al. (2015), and come with that package.
import { writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { evaluate, MetricSet, presets, RecallAtPrecision, runtimeInfo, Sliced } from 'streamscore';
import { renderReport } from 'streamscore/report';

const require = createRequire(import.meta.url);

/** @type {{ analyze(text: string): { comparative: number } }} */
const classifier = new (require('sentiment'))();

function* batches(size = 100) {
  for (const site of ['amazon', 'imdb', 'yelp']) {
    /** @type {{ text: string, class: number | null }[]} */
    const rows = require(`sentiment/test/fixtures/${site}.json`);
    const labelled = rows.filter((row) => row.class !== null);
    for (let start = 0; start < labelled.length; start += size) {
      const batch = labelled.slice(start, start + size);
      yield {
        keys: site,
        yTrue: Uint8Array.from(batch, (row) => Number(row.class)),
        yPred: Float64Array.from(batch, (row) => classifier.analyze(row.text).comparative),
      };
    }
  }
}

// The scores are real numbers, with 0 for neutral. Read as logits, 0 is a probability of 0.5.
const preset = presets.binary({
  fromLogits: true,
  mode: 'exact',
  only: ['auc', 'averagePrecision', 'precision', 'recall', 'calibrationError'],
});
const metric = new MetricSet({
  all: preset,
  deploy: new RecallAtPrecision({ precision: 0.9, mode: 'exact' }),
  bySite: new Sliced(preset, { by: 'site' }),
});

let sentences = 0;
const { all, bySite } = await evaluate(metric, batches(), {
  onProgress: ({ rows }) => (sentences = rows),
});

/** @param {number} value */
const show = (value) => value.toFixed(4);

/** @param {string} name @param {string[]} cells */
function printRow(name, cells) {
  console.log(name.padEnd(6) + cells.map((cell) => cell.padStart(15)).join(''));
}

const { isa, threads } = runtimeInfo();
console.log(`The sentiment classifier on ${sentences} labelled sentences (Kotzias et al., 2015)`);
console.log(`Instruction set: ${isa}, threads: ${threads}\n`);

printRow('', ['AUC', 'Avg precision', 'Precision', 'Recall']);
for (const [site, values] of new Map(bySite).set('all', all)) {
  const { auc, averagePrecision, precision, recall } = values;
  printRow(String(site), [auc, averagePrecision, precision, recall].map(show));
}

const interval = metric.get('all').get('auc').confidenceInterval(0.95);
if (interval) {
  const { lower, upper } = interval;
  console.log(`\nAUC ${show(all.auc)}, 95% interval ${show(lower)} to ${show(upper)}`);
}

const point = metric.get('deploy').operatingPoint();
if (point) {
  console.log(`Threshold to deploy for a precision of at least 0.9: score > ${point.threshold}`);
  console.log(`It gives precision ${show(point.precision)} and recall ${show(point.recall)}`);
}

const title = `Sentiment of ${sentences.toLocaleString('en-US')} review sentences`;
await writeFile('report.html', await renderReport(metric, { title }));
console.log('\nWrote report.html');
