export const EPSILON = 1e-7;

export const ratio = (part, whole) => (whole === 0 ? 0 : part / whole);
export const clip = (value, low, high) => Math.min(high, Math.max(low, value));
export const sigmoid = (logit) => 1 / (1 + Math.exp(-logit));
export const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
export const argmax = (values) => values.indexOf(largest(values));
