// node examples/parquet.mjs FILE [--label COLUMN] [--score COLUMN] [--weight COLUMN] [--skip-invalid]
// Reads one row group at a time, and only the columns that it needs.
import { parseArgs } from 'node:util';
import { Presets, SingleBar } from 'cli-progress';
import { asyncBufferFromFile, parquetScan, parquetSchema } from 'hyparquet';
import { AUC, AveragePrecision, evaluate, MetricSet } from 'streamscore';

/**
 * A null becomes NaN, which the metric refuses or skips as it was told to.
 * @param {ArrayLike<unknown>} values
 * @param {string} column
 */
function toNumbers(values, column) {
  if (ArrayBuffer.isView(values)) return /** @type {import('streamscore').Input} */ (values);
  return Float64Array.from(values, (value) => {
    if (value === null || value === undefined) return NaN;
    if (['number', 'bigint', 'boolean'].includes(typeof value)) return Number(value);
    throw new Error(`The column ${column} holds a value of type ${typeof value}, not a number.`);
  });
}

/**
 * @param {import('hyparquet').ParquetScan} scan
 * @param {string[]} columns The label, the score and perhaps the weight.
 */
async function* batchesOf(scan, columns) {
  for (const range of scan.ranges) {
    const [yTrue, yPred, sampleWeight] = await Promise.all(
      columns.map(async (column) => toNumbers(await scan.readColumn({ column, ...range }), column)),
    );
    yield { yTrue, yPred, sampleWeight };
  }
}

async function main() {
  const { values: options, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      label: { type: 'string' },
      score: { type: 'string' },
      weight: { type: 'string' },
      'skip-invalid': { type: 'boolean' },
    },
  });
  if (positionals.length !== 1) throw new Error('Name one Parquet file.');
  const { label = 'label', score = 'score', weight } = options;
  const columns = weight ? [label, score, weight] : [label, score];

  const scan = await parquetScan({ file: await asyncBufferFromFile(positionals[0]) });
  const known = parquetSchema(scan.metadata).children.map(({ element }) => element.name);
  const missing = columns.filter((column) => !known.includes(column));
  if (missing.length > 0)
    throw new Error(
      `No column ${missing.join(' or ')}. Choose from ${known.join(', ')} with --label, --score and --weight.`,
    );

  const onInvalid = options['skip-invalid'] ? 'skip' : 'throw';
  const metric = new MetricSet({
    auc: new AUC({ mode: 'sketch', onInvalid }),
    averagePrecision: new AveragePrecision({ onInvalid }),
  });

  const rows = Number(scan.metadata.num_rows);
  const bar = new SingleBar({ noTTYOutput: true }, Presets.shades_classic);
  bar.start(rows, 0);
  const result = await evaluate(metric, batchesOf(scan, columns), {
    onProgress: (progress) => bar.update(progress.rows),
  }).finally(() => bar.stop());
  console.log(JSON.stringify({ rows, skipped: metric.get('auc').skipped, ...result }, null, 2));
}

await main().catch((error) => {
  console.error(error.message);
  if (error.code === 'ERR_VALUE')
    console.error(
      'A batch is a row group, and a null reads as NaN. --skip-invalid leaves such rows out.',
    );
  process.exitCode = 1;
});
