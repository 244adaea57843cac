import { cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { installLocked } from '../scripts/dependencies.mjs';
import { Data } from './data.mjs';
import { runtimeInfo } from './library.mjs';
import { plainLoop } from './peers/peer.mjs';
import { startPython } from './peers/python.mjs';
import { startTfjs } from './peers/tfjs.mjs';
import { composed } from './suites/composed.mjs';
import { curves } from './suites/curves.mjs';
import { deciding } from './suites/deciding.mjs';
import { exact } from './suites/exact.mjs';
import { files } from './suites/files.mjs';
import { http } from './suites/http.mjs';
import { isas } from './suites/isas.mjs';
import { labels } from './suites/labels.mjs';
import { memory } from './suites/memory.mjs';
import { ranking } from './suites/ranking.mjs';
import { servers } from './suites/servers.mjs';
import { sizes } from './suites/sizes.mjs';
import { tensorflow1 } from './suites/tensorflow1.mjs';
import { cliffs, throughput } from './suites/throughput.mjs';
import { values } from './suites/values.mjs';

/**
 * @typedef {object} Bench
 * @property {Data} data
 * @property {import('./peers/peer.mjs').Peer[]} peers
 * @property {import('./peers/peer.mjs').QueryEngine[]} engines
 * @property {import('./peers/peer.mjs').Bootstrapper[]} bootstrappers
 * @property {import('./peers/peer.mjs').Sorter[]} sorters
 * @property {string | undefined} interpreter A Python with the peers.
 * @property {import('./race.mjs').Pace} pace
 * @property {boolean} isQuick
 */

/** @type {Record<string, (bench: Bench) => unknown>} */
const SUITES = {
  throughput,
  cliffs,
  isas,
  sizes,
  memory,
  curves,
  exact,
  tensorflow1,
  composed,
  labels,
  deciding,
  values,
  ranking,
  files,
  servers,
  http,
};

/** With fewer, the labels of 1,000 classes would be only a line or two of memory. */
const FEWEST_ROWS = 64_000;
/** Enough for the threads to share. */
const QUICK_ROWS = 200_000;

const USAGE = `Usage: npm run bench -- [suite...] [options]

Prints Markdown. Answers that disagree fail the run; a missed target does not.

Suites (all by default): ${Object.keys(SUITES).join(', ')}

  --rows N            Scores in a large batch: 64e6 by default, ${FEWEST_ROWS} at least
  --quick             A smoke test of a few seconds, whose figures mean nothing
  --python            Add Keras, scikit-learn, Polars, DuckDB, scors and numba, installed into bench/.venv
  --interpreter PATH  The same, as far as that Python has them (bench/requirements.txt)`;

function readCommandLine() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rows: { type: 'string' },
      quick: { type: 'boolean', default: false },
      python: { type: 'boolean' },
      interpreter: { type: 'string' },
      help: { type: 'boolean' },
    },
  });
  const rows = Number(values.rows ?? (values.quick ? QUICK_ROWS : 64e6));
  if (!Number.isInteger(rows) || rows < FEWEST_ROWS) throw new Error(`Bad --rows ${values.rows}.`);
  const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
  if (unknown !== undefined) throw new Error(`There is no suite '${unknown}'.`);
  return { ...values, rows, suites: positionals.length > 0 ? positionals : Object.keys(SUITES) };
}

/** @param {ReturnType<typeof readCommandLine>} options */
async function run({ suites, rows, quick: isQuick, python: wantsPython, interpreter }) {
  installLocked(fileURLToPath(new URL('.', import.meta.url)));
  const tfjs = await startTfjs();
  const python = wantsPython || interpreter ? await startPython(interpreter) : undefined;
  const peers = [plainLoop, ...tfjs.peers, ...(python?.peers ?? [])];
  if (isQuick) for (const peer of peers) peer.sizes = peer.sizes.slice(0, 1);
  const pace = isQuick ? { rounds: 1, turnMs: 0 } : { rounds: 11, turnMs: 25 };

  const { isa, threads } = runtimeInfo();
  const header = [
    `${cpus()[0]?.model}, ${cpus().length} CPUs, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}-${process.arch}`,
    `Node ${process.versions.node}; streamscore on ${isa} with ${threads} threads`,
    tfjs.versions,
    python?.versions ?? 'No Python peers: add `--python`',
    isQuick
      ? 'A smoke test: the figures mean nothing'
      : `Contenders take turns for up to ${pace.rounds} rounds, and medians are compared`,
  ];
  console.log(header.map((line) => `- ${line}`).join('\n'));

  const bench = {
    data: new Data(rows),
    peers,
    engines: python?.engines ?? [],
    bootstrappers: python?.bootstrappers ?? [],
    sorters: python?.sorters ?? [],
    interpreter: python?.interpreter,
    pace,
    isQuick,
  };
  for (const name of suites) await SUITES[name](bench);
  python?.stop();
}

let options;
try {
  options = readCommandLine();
} catch (error) {
  console.error(`${/** @type {Error} */ (error).message}\n\n${USAGE}`);
  process.exit(2);
}
if (options.help) console.log(USAGE);
else await run(options);
