// The command, as a whole process, from a file to an AUC.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { agree } from '../answers.mjs';
import { medianTimes, timer } from '../race.mjs';
import { atLeast, atMost, bytes, count, duration, printTable, times } from '../report.mjs';

/** @param {string} relative */
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const PRINT_PEAK = new URL('../processes/print-peak.mjs', import.meta.url).href;

/** @type {{ name: string, ending: string, targets: Record<string, number> }[]} */
const FORMATS = [
  { name: 'CSV', ending: 'csv', targets: { polars: 1, pandas: 3 } },
  { name: 'Parquet', ending: 'parquet', targets: { polars: 2 } },
];

const PEERS = [
  { library: 'polars', name: 'Polars', modules: 'polars' },
  { library: 'pandas', name: 'pandas and scikit-learn', modules: 'pandas, pyarrow, sklearn' },
];

/** @type {(program: string, ...args: string[]) => { stdout: string, stderr: string }} */
function run(program, ...args) {
  const outcome = spawnSync(program, args, { encoding: 'utf8' });
  if (outcome.status !== 0) throw new Error(`${args.join(' ')} failed: ${outcome.stderr}`);
  return outcome;
}

/** @type {(file: string, mode: string) => { auc: number, peak: number }} */
function command(file, mode) {
  const flags = `--label label --score score --metrics auc --mode ${mode} --json`.split(' ');
  const node = ['--import', PRINT_PEAK, pathOf('../../dist/cli.js')];
  const { stdout, stderr } = run(process.execPath, ...node, 'eval', file, ...flags);
  return {
    auc: JSON.parse(stdout).records[0].value,
    peak: Number(stderr.trim().split('\n').at(-1)),
  };
}

/**
 * Calibrated float32 scores, and labels as 64-bit integers, which is how pandas writes them.
 * @type {(path: string, rows: number) => Promise<string>}
 */
async function writeFile(path, rows) {
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  await connection.run(
    `COPY (SELECT (chance < score)::BIGINT AS label, score FROM (
       SELECT (hash(2 * i) / 2 ** 64)::FLOAT AS score, hash(2 * i + 1) / 2 ** 64 AS chance
       FROM range(${rows}) t(i))) TO '${path.replaceAll("'", "''")}'`,
  );
  connection.closeSync();
  database.closeSync();
  return path;
}

/** @param {import('../run.mjs').Bench} bench */
export async function files({ data, interpreter = '', pace }) {
  const rows = Math.min(data.length, 1e7);
  const rounds = { ...pace, rounds: Math.min(pace.rounds, 5) };
  const peers = PEERS.filter(
    ({ modules }) =>
      interpreter && spawnSync(interpreter, ['-c', `import ${modules}`]).status === 0,
  );
  const folder = mkdtempSync(join(tmpdir(), 'streamscore-bench-'));
  /** @type {Record<string, string>[][]} */
  const [exact, sketch] = [[], []];
  try {
    for (const { name, ending, targets } of FORMATS) {
      const file = await writeFile(join(folder, `small.${ending}`), rows);
      const { auc } = command(file, 'exact');
      const peerTimers = peers.map(({ library }) =>
        timer(() => {
          const { stdout } = run(interpreter, pathOf('../processes/file_auc.py'), library, file);
          agree(`${name} with ${library}`, stdout, auc, 1e-9);
        }),
      );
      const [ours, ...theirs] = await medianTimes(
        [timer(() => command(file, 'exact')), ...peerTimers],
        rounds,
      );
      const cells = peers.map((peer, i) => [
        peer.name,
        `${duration(theirs[i])}, ${atLeast(times, theirs[i] / ours, targets[peer.library])}`,
      ]);
      exact.push({ File: name, streamscore: duration(ours), ...Object.fromEntries(cells) });

      const large = await writeFile(join(folder, `large.${ending}`), 10 * rows);
      agree(`${name} in sketch mode`, command(file, 'sketch').auc, auc, 1e-4);
      let peak = 0;
      const timers = [file, large].map((each) =>
        timer(() => {
          peak = Math.max(peak, command(each, 'sketch').peak);
        }),
      );
      const [once, tenfold] = await medianTimes(timers, {
        ...pace,
        rounds: Math.min(pace.rounds, 3),
      });
      rmSync(large);
      sketch.push({
        File: name,
        [`${count(rows)} rows`]: duration(once),
        [`${count(10 * rows)} rows`]: duration(tenfold),
        Growth: atMost(times, tenfold / once, 11),
        'Peak memory': atMost(bytes, peak, 500e6),
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  printTable(
    'From a file to the exact AUC',
    `\`streamscore eval --metrics auc --mode exact\` on ${count(rows)} rows. Medians of the whole
    process, with its start, and how many times as long each peer takes.`,
    exact,
  );
  printTable(
    'From a file to a sketch',
    'The same in sketch mode, and with ten times the rows.',
    sketch,
  );
}
