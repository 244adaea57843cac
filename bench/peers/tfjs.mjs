import { createRequire } from 'node:module';
import { arraysOf, shapeIn } from '../data.mjs';
import { timer } from '../race.mjs';

/** @import { Tensor, Tf } from './tfjs-metrics.mjs' */

// Not `import`, so that the project type-checks before this folder's packages are installed.
const require = createRequire(import.meta.url);

/**
 * @param {Tf} tf
 * @param {string} name
 * @param {string} backend
 * @returns {import('./peer.mjs').Peer}
 */
function peerOn(tf, name, backend) {
  /** @type {Tensor[]} */
  const held = [];
  return {
    name,
    // It adds one value at a time in float32, so its sums drift and then stall at 2^24. It is
    // fastest well below that, where its temporary tensors stay in the cache.
    sizes: [2 ** 14, 2 ** 16, 2 ** 18, 2 ** 20],
    tolerance: 2e-3,
    async enter({ tfjs: graph }, batch) {
      if (!graph) return [];
      await tf.setBackend(backend);
      const tensors = arraysOf(batch).map((array) =>
        tf.tensor(new Float32Array(array), shapeIn(batch, array)),
      );
      held.push(...tensors);
      const run = () => tf.tidy(() => graph(tf, tensors[0], tensors[1], tensors[2]));
      const time = async () => {
        if (tf.getBackend() !== backend) await tf.setBackend(backend);
        return timer(run)();
      };
      return [{ answer: run(), time }];
    },
    release: () => tf.dispose(held.splice(0)),
  };
}

function loadsNative() {
  try {
    require('@tensorflow/tfjs-node');
    return true;
  } catch {
    return false;
  }
}

export async function startTfjs() {
  /** @type {Tf} */
  const tf = require('@tensorflow/tfjs-core');
  require('@tensorflow/tfjs-backend-cpu');
  require('@tensorflow/tfjs-backend-wasm');
  tf.enableProdMode();
  if (!(await tf.setBackend('wasm'))) throw new Error('The wasm back end of tfjs did not start.');
  const peers = [peerOn(tf, 'tfjs cpu', 'cpu'), peerOn(tf, 'tfjs wasm', 'wasm')];
  const hasNative = loadsNative();
  if (hasNative) peers.push(peerOn(tf, 'tfjs-node', 'tensorflow'));
  const simd = tf.env().getBool('WASM_HAS_SIMD_SUPPORT') ? 'with' : 'without';
  const native = hasNative ? 'with tfjs-node' : 'tfjs-node is not installed or does not load';
  return { peers, versions: `tfjs ${tf.version_core} (wasm ${simd} SIMD; ${native})` };
}
