import type { Parsed } from '../base/options';
import type { State } from '../engine/state';
import { read, Store } from '../engine/store';
import { type Batch, NO_KEYS, readWeights } from '../input/batch';
import { Ragged } from '../input/ragged';
import { readColumn } from '../input/read';
import { type Shape, sizeOf } from '../input/shape';
import { Tensor } from '../input/tensor';
import { addToCollections, watchResets } from './graph';
import type { STREAMING } from './options';

/** The pair that TensorFlow returns, as functions. `reset` empties this metric alone. */
export type MetricOps<Value = number, Update = Value> = [
  value: () => Value,
  updateOp: () => Update,
] & { reset(): void };

export type Settings = Partial<Parsed<typeof STREAMING>>;

interface Variables<Value, Update> {
  value(): Value;
  update(): Update;
  reset(): void;
}

export function toOps<Value, Update>(
  variables: Variables<Value, Update>,
  settings: Settings,
): MetricOps<Value, Update> {
  const wasReset = watchResets();
  const current = (): Variables<Value, Update> => {
    if (wasReset()) variables.reset();
    return variables;
  };
  const pair: [() => Value, () => Update] = [() => current().value(), () => current().update()];
  addToCollections(settings.metrics_collections ?? [], pair[0]);
  addToCollections(settings.updates_collections ?? [], pair[1]);
  return Object.defineProperty(pair, 'reset', { value: () => variables.reset() }) as MetricOps<
    Value,
    Update
  >;
}

export const isLazy = (feed: unknown): feed is () => unknown => typeof feed === 'function';

export const fetch = (feed: unknown): unknown => (isLazy(feed) ? feed() : feed);

/** The arguments in Python's names: the labels and then the predictions, or the values alone. */
type Arguments = Readonly<Record<string, unknown>>;

export interface Recipe<Reading, Value> {
  readonly state: State<Reading>;
  value(reading: Reading): Value;
  /** Reads the arguments, in order, if they are more than plain numbers. */
  read?(values: unknown[], names: string[]): readonly Tensor[];
  /** Checks or reshapes a batch for the state. */
  adjust?(batch: Batch): Batch;
  /** Whether the labels have another shape than the predictions. */
  readonly isSparse?: boolean;
}

function tensorsOf(
  recipe: Recipe<unknown, unknown>,
  names: string[],
  values: unknown[],
): readonly Tensor[] {
  return (
    recipe.read?.(values, names) ?? values.map((value, i) => readColumn(value, names[i]).whole())
  );
}

export const weightsOf = (weights: unknown): Tensor | undefined =>
  readWeights(weights, 'weights')?.whole();

function batchOf(
  recipe: Recipe<unknown, unknown>,
  [yTrue, yPred = yTrue, normalizer]: readonly Tensor[],
  sampleWeight: Tensor | undefined,
): Batch {
  const batch = { yTrue, yPred, normalizer, sampleWeight, keys: NO_KEYS };
  return recipe.adjust?.(batch) ?? batch;
}

const zeros = (name: string, shape: Shape): Tensor =>
  new Tensor(name, new Uint8Array(sizeOf(shape)), shape);

/**
 * As TensorFlow checks static shapes: now for the data that is there, and values only later. The
 * state is tried on zeros, which no metric refuses or warns of.
 */
function checkShapes(recipe: Recipe<unknown, unknown>, args: Arguments, weights: unknown): void {
  const names = Object.keys(args);
  const feeds = Object.values(args);
  const given = tensorsOf(
    recipe,
    names,
    feeds.map((feed) => (isLazy(feed) ? 0 : feed)),
  );
  const shapes = given.map(({ shape }, i) => (isLazy(feeds[i]) ? undefined : shape));
  const weightShape = isLazy(weights) ? undefined : weightsOf(weights)?.shape;

  // An argument that is still to come is given the shape that the others imply.
  const [ofLabels, ofPredictions] = shapes;
  const implied = recipe.isSparse ? ofPredictions?.slice(0, -1) : (ofPredictions ?? ofLabels);
  if (!implied) return;
  const tensors = given.map((tensor, i) =>
    tensor instanceof Ragged
      ? tensor.withData(new Uint8Array(tensor.itemCount))
      : zeros(names[i], shapes[i] ?? implied),
  );
  readingOf(recipe.state, batchOf(recipe, tensors, weightShape && zeros('weights', weightShape)));
}

/** A streaming metric whose update gives something other than its value. */
export function streamWith<Reading, Value, Update>(
  recipe: Recipe<Reading, Value>,
  args: Arguments,
  settings: Settings,
  updated: (reading: Reading) => Update,
): MetricOps<Value, Update> {
  const store = new Store(recipe.state);
  const names = Object.keys(args);
  checkShapes(recipe, args, settings.weights);
  const update = (): Update => {
    // The same function may serve as two arguments, and is still called only once.
    const feeds = [...Object.values(args), settings.weights];
    const fetched = new Map([...new Set(feeds)].map((feed) => [feed, fetch(feed)]));
    const values = feeds.map((feed) => fetched.get(feed));
    const tensors = tensorsOf(recipe, names, values.slice(0, -1));
    store.add(batchOf(recipe, tensors, weightsOf(values.at(-1))));
    return updated(read(store));
  };
  return toOps(
    { value: () => recipe.value(read(store)), update, reset: () => store.reset() },
    settings,
  );
}

export function stream<Reading, Value>(
  recipe: Recipe<Reading, Value>,
  args: Arguments,
  settings: Settings,
): MetricOps<Value> {
  return streamWith(recipe, args, settings, recipe.value);
}

/** What a state would read after this batch alone. */
export function readingOf<Reading>(state: State<Reading>, batch: Batch): Reading {
  const store = new Store(state.empty());
  store.add(batch);
  return read(store);
}

export const nothing = (): void => {};
