// The Python peers, in a child process that times one call whenever it is told to.
import { execFileSync, spawn } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { arraysOf, shapeIn } from '../data.mjs';

/** @import { Batch } from '../data.mjs' */
/** @import { Bootstrapper, Entry, Peer, QueryEngine, Sorter } from './peer.mjs' */

/** @param {string} relative */
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Sets up bench/.venv unless it has the pinned packages, and gives its interpreter. */
function ownInterpreter() {
  const isWindows = process.platform === 'win32';
  const python = pathOf(isWindows ? '../.venv/Scripts/python.exe' : '../.venv/bin/python');
  const [wanted, installed] = ['../requirements.txt', '../.venv/requirements.txt'].map(pathOf);
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted))) return python;
  /** @type {(program: string, ...args: string[]) => unknown} */
  const run = (program, ...args) => execFileSync(program, args, { stdio: ['ignore', 2, 2] });
  run(isWindows ? 'python' : 'python3', '-m', 'venv', pathOf('../.venv'));
  run(python, '-m', 'pip', 'install', '--requirement', wanted);
  copyFileSync(wanted, installed);
  return python;
}

/** @param {string} [interpreter] One that has the packages already. */
export async function startPython(interpreter = ownInterpreter()) {
  // If set, these two could pin OpenBLAS to an old kernel, and slow NumPy down.
  const { OPENBLAS_CORETYPE: _, OPENBLAS_L2_SIZE: __, ...env } = process.env;
  const child = spawn(interpreter, [pathOf('python_peers.py')], {
    env: { ...env, KERAS_BACKEND: 'tensorflow', TF_CPP_MIN_LOG_LEVEL: '2' },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();

  /** @type {<Reply>(command: string, ...args: unknown[]) => Promise<Reply>} */
  const ask = async (...request) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await replies.next();
    if (done) throw new Error(`Python stopped during "${request[0]}". Its error is above.`);
    return JSON.parse(value);
  };

  /**
   * @param {string} library
   * @param {string | null} expression
   * @param {Batch} batch
   * @param {(Int32Array | Batch['labels'] | Batch['scores'])[]} arrays
   * @returns {Promise<Entry[]>}
   */
  async function enter(library, expression, batch, arrays = arraysOf(batch)) {
    const folder = mkdtempSync(join(tmpdir(), 'streamscore-bench-'));
    try {
      const files = arrays.map((array, i) => {
        const path = join(folder, String(i));
        writeFileSync(path, array);
        const dtype = array.constructor.name.replace('Array', '').toLowerCase();
        return { path, dtype, shape: shapeIn(batch, array) };
      });
      /** @type {{ id: number, answer: number, form?: string }[]} */
      const entries = await ask('enter', library, expression, files);
      return entries.map(({ id, ...entry }) => ({ ...entry, time: () => ask('time', id) }));
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  const release = () => ask('release');

  /** @type {(library: 'keras' | 'sklearn') => Pick<Peer, 'enter' | 'release'>} */
  const through = (library) => ({
    enter: async (workload, batch) =>
      workload[library] ? enter(library, workload[library], batch) : [],
    release,
  });

  /** @type {Peer[]} */
  const peers = [
    // It counts in float32, which stalls at 2^24.
    {
      name: 'Keras',
      sizes: [2 ** 16, 2 ** 18, 2 ** 20, 2 ** 22, 2 ** 24],
      tolerance: 1e-4,
      ...through('keras'),
    },
    // Its AUC is the exact one, which a grid or a sketch only comes near.
    {
      name: 'scikit-learn',
      sizes: [2 ** 16, 2 ** 18, 2 ** 20, 2 ** 22],
      tolerance: 1e-4,
      ...through('sklearn'),
    },
  ];

  /** @type {QueryEngine[]} */
  const engines = ['Polars', 'DuckDB'].map((name) => ({
    name,
    enter: (keys, batch) => enter(name.toLowerCase(), null, batch, [keys, ...arraysOf(batch)]),
    enterQuantiles: (values) =>
      enter(`${name.toLowerCase()} quantiles`, null, { labels: values, scores: values }, [values]),
    enterQueries: (batch) => enter(`${name.toLowerCase()} ranking`, null, batch),
    release,
  }));

  /** @type {Bootstrapper[]} */
  const bootstrappers = [{ name: 'scors', enter: (batch) => enter('scors', null, batch), release }];

  /** @type {Sorter[]} */
  const sorters = ['numba', 'scors', 'scikit-learn'].map((name) => ({
    name,
    enter: (work, batch, keys) =>
      enter('exact', `${name}: ${work}`, batch, [...arraysOf(batch), ...(keys ? [keys] : [])]),
    release,
  }));

  /** @type {Record<string, string>} */
  const versions = await ask('versions');
  return {
    interpreter,
    versions: Object.entries(versions)
      .map((pair) => pair.join(' '))
      .join(', '),
    peers: peers.filter(({ name }) => name in versions),
    engines: engines.filter(({ name }) => name in versions),
    bootstrappers: bootstrappers.filter(({ name }) => name in versions),
    sorters: sorters.filter(({ name }) => name in versions),
    stop: () => child.stdin.end(),
  };
}
