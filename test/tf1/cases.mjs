// The fixtures, and how a case in Python's terms becomes a call.
import { readFileSync } from 'node:fs';

function load(name) {
  const text = readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), 'utf8');
  return JSON.parse(text, (_, value) => (value === 'NaN' ? NaN : value));
}

export const tensorflow = load('tensorflow1');
export const published = load('tensorflow1-contrib');

const SAME_NAME = `true_positives false_positives true_negatives false_negatives precision recall
  true_positives_at_thresholds false_positives_at_thresholds true_negatives_at_thresholds
  false_negatives_at_thresholds precision_at_thresholds recall_at_thresholds auc mean mean_tensor
  accuracy mean_absolute_error mean_squared_error root_mean_squared_error mean_relative_error
  mean_cosine_distance mean_iou sensitivity_at_specificity specificity_at_sensitivity`.split(/\s+/);

/** The functions of contrib that compute what one of v1 does. */
export const COUNTERPARTS = {
  ...Object.fromEntries(SAME_NAME.map((name) => [`streaming_${name}`, name])),
  streaming_percentage_less: 'percentage_below',
  streaming_sparse_precision_at_k: 'precision_at_k',
  streaming_sparse_recall_at_k: 'recall_at_k',
  streaming_sparse_average_precision_at_k: 'average_precision_at_k',
  streaming_sparse_precision_at_top_k: 'precision_at_top_k',
  sparse_recall_at_top_k: 'recall_at_top_k',
};

/** Feeds the batches lazily, and gives what each update gives and then the value. */
export function run(fn, required, args, batches) {
  let batch = batches[0];
  const argument = (name) => args[name] ?? (() => batch[name]);
  const optional = [...Object.keys(args), ...(batch?.weights === undefined ? [] : ['weights'])]
    .filter((name) => !required.includes(name))
    .map((name) => [name, argument(name)]);
  const [value, update] = fn(...required.map(argument), Object.fromEntries(optional));
  const updates = [];
  for (batch of batches) updates.push(update());
  return [...updates, value()];
}

/** The value after one update. */
export function once([value, update]) {
  update();
  return value();
}

/** Nested arrays for `{ data, shape }`; anything else as it is. */
export function nested(value) {
  if (!value?.shape) return value;
  const [length, ...shape] = value.shape;
  const data = Array.from(value.data);
  if (shape.length === 0) return data;
  const size = data.length / length;
  return Array.from({ length }, (_, i) =>
    nested({ data: data.slice(i * size, (i + 1) * size), shape }),
  );
}
