// The example server on a free loopback port, for as long as the parent is connected. It sends its
// address, and answers every message with its memory. With the argument `idle` it evaluates nothing.
import { createApp, createMetric } from '../../examples/server/app.mjs';
import { liveBytes } from '../heap.mjs';

const metric = createMetric();
if (process.argv[2] === 'idle') metric.updateState = () => metric;

process.on('disconnect', () => process.exit());
process.on('message', () => process.send?.({ live: liveBytes(), rss: process.memoryUsage.rss() }));
process.send?.(await createApp({ metric }).listen({ host: '127.0.0.1', port: 0 }));
