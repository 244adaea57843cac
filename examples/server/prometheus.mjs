import { Gauge, Registry } from 'prom-client';
import { records } from 'streamscore';

const POSITION = /^(metric|class|predicted|index\d*|field)$/;

/** @param {string} key The name of a slice's key, which may be any text. */
function labelName(key) {
  const name = key.replace(/\W/g, '_');
  return /^[a-z]/i.test(name) && !POSITION.test(name) ? name : `slice_${name}`;
}

/**
 * A sample for each number of a record. The further fields of an estimate get the label `field`.
 * @param {import('streamscore').MetricRecord} record
 */
function samplesOf({ slice, ...record }) {
  const entries = Object.entries(record);
  const labels = Object.fromEntries([
    ...entries.filter(([name]) => POSITION.test(name)),
    ...Object.entries(slice).map(([key, value]) => [labelName(key), String(value)]),
  ]);
  return entries
    .filter(([name]) => !POSITION.test(name))
    .map(([field, value]) => ({
      labels: field === 'value' ? labels : { ...labels, field },
      value: Number(value),
    }));
}

/**
 * Every record of a metric as it stands. Slices come and go, so each scrape gets its own registry.
 * @param {import('streamscore').AnyMetric} metric
 */
export function registryOf(metric) {
  const samples = records(metric).flatMap(samplesOf);
  const registry = new Registry();
  const gauge = new Gauge({
    name: 'streamscore_result',
    help: 'The value of each metric on all rows so far.',
    labelNames: [...new Set(samples.flatMap(({ labels }) => Object.keys(labels)))],
    registers: [registry],
  });
  for (const { labels, value } of samples) gauge.set(labels, value);
  return registry;
}
