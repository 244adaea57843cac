/** Text that is equal for metrics whose options and states are equal bit for bit. */
export const snapshot = (metric) => Buffer.from(metric.serialize()).toString('base64');
