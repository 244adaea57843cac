import Fastify from 'fastify';
import { Counter, Registry } from 'prom-client';
import { Sliced, ValueError } from 'streamscore';
import { renderReport } from 'streamscore/report';
import { createMetric } from './metric.mjs';
import { registryOf } from './prometheus.mjs';

export { createMetric };

/** @param {Buffer} body n little-endian float32 labels, then n scores. They are read in place. */
function readBinary(body) {
  if (body.length % 8 !== 0)
    throw new ValueError('ERR_SHAPE', `Expected 8 bytes a row, but received ${body.length} bytes.`);
  const { buffer, byteOffset } = body.byteOffset % 4 === 0 ? body : new Uint8Array(body);
  const rows = body.length / 8;
  return {
    labels: new Float32Array(buffer, byteOffset, rows),
    scores: new Float32Array(buffer, byteOffset + 4 * rows, rows),
    weights: undefined,
    keys: undefined,
  };
}

/**
 * Leaves the values for the metric to check: a Fastify schema would turn a null score into 0.
 * @param {unknown} body
 */
function readJson(body) {
  const { labels, scores, weights, keys, ...unknown } = Object(body);
  if (Array.isArray(labels) && Array.isArray(scores) && Object.keys(unknown).length === 0)
    return { labels, scores, weights, keys };
  throw new ValueError(
    'ERR_TYPE',
    'Expected the arrays labels, scores and, optionally, weights and keys.',
  );
}

/** @param {{ metric?: import('streamscore').AnyMetric, bodyLimit?: number }} [options] */
export function createApp({ metric = createMetric(), bodyLimit = 8 * 2 ** 20 } = {}) {
  const app = Fastify({ bodyLimit });
  const registry = new Registry();
  const batches = new Counter({
    name: 'streamscore_batches_total',
    help: 'Batches posted since the process started, by HTTP status.',
    labelNames: ['status'],
    registers: [registry],
  });

  app.addContentTypeParser('application/octet-stream', { parseAs: 'buffer' }, (_, body, done) =>
    done(null, body),
  );

  app.setErrorHandler((error, _, reply) => {
    if (!(error instanceof ValueError)) throw error;
    reply.code(400).send({ code: error.code, message: error.message });
  });

  app.post(
    '/batches',
    { onResponse: async (_, reply) => batches.inc({ status: reply.statusCode }) },
    ({ body, query }) => {
      const batch = Buffer.isBuffer(body) ? readBinary(body) : readJson(body);
      const { labels, scores, weights, keys = Object(query).key } = batch;
      if (keys === undefined && metric instanceof Sliced)
        throw new ValueError('ERR_TYPE', 'Expected keys in the body, or ?key= in the address.');
      const columns = [...(keys === undefined ? [] : [keys]), labels, scores, weights];
      Reflect.apply(metric.updateState, metric, columns);
      return { rows: scores.length };
    },
  );

  app.get('/result', () => {
    const result = metric.result();
    return { rows: Object(result).rows ?? null, result };
  });

  app.get('/metrics', async (_, reply) =>
    reply
      .type(registry.contentType)
      .send(await Registry.merge([registryOf(metric), registry]).metrics()),
  );

  app.get('/report', async (_, reply) =>
    reply.type('text/html; charset=utf-8').send(await renderReport(metric)),
  );

  return app;
}
