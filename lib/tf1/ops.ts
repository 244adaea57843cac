import type { Parsed } from '../base/options';
import { type Batch, NO_KEYS, readWeights } from '../input/batch';
import { readColumn } from '../input/read';
import { type Shape, sizeOf, Tensor } from '../input/tensor';
import type { State } from '../states/state';
import { addToCollections, watchResets } from './graph';
import type { STREAMING } from './options';

/** The pair that TensorFlow returns, as functions. `reset` empties this metric alone. */
export type MetricOps<Value = number, Update = Value> = [
  value: () => Value,
  updateOp: () => Update,
] & { reset(): void };

export type Settings = Partial<Parsed<typeof STREAMING>>;

export interface Variables<Value, Update> {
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
export type Arguments = Readonly<Record<string, unknown>>;

export interface Recipe<S extends State, Value> {
  readonly state: S;
  value(state: S): Value;
  /** Reads the arguments, in order, if they are more than plain numbers. */
  read?(values: unknown[], names: string[]): readonly Tensor[];
  /** Checks or reshapes a batch for the state. */
  adjust?(batch: Batch): Batch;
  /** Whether the labels have another shape than the predictions. */
  readonly isSparse?: boolean;
}

function tensorsOf(
  recipe: Recipe<State, unknown>,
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
  recipe: Recipe<State, unknown>,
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
function checkShapes(recipe: Recipe<State, unknown>, args: Arguments, weights: unknown): void {
  const names = Object.keys(args);
  const feeds = Object.values(args);
  const shapes = tensorsOf(
    recipe,
    names,
    feeds.map((feed) => (isLazy(feed) ? 0 : feed)),
  ).map(({ shape }, i) => (isLazy(feeds[i]) ? undefined : shape));
  const weightShape = isLazy(weights) ? undefined : weightsOf(weights)?.shape;

  // An argument that is still to come is given the shape that the others imply.
  const [ofLabels, ofPredictions] = shapes;
  const implied = recipe.isSparse ? ofPredictions?.slice(0, -1) : (ofPredictions ?? ofLabels);
  if (!implied) return;
  const tensors = names.map((name, i) => zeros(name, shapes[i] ?? implied));
  recipe.state.stage(batchOf(recipe, tensors, weightShape && zeros('weights', weightShape)));
}

/** A streaming metric whose update gives something other than its value. */
export function streamWith<S extends State, Value, Update>(
  recipe: Recipe<S, Value>,
  args: Arguments,
  settings: Settings,
  updated: (state: S) => Update,
): MetricOps<Value, Update> {
  const { state } = recipe;
  const names = Object.keys(args);
  checkShapes(recipe, args, settings.weights);
  const update = (): Update => {
    // The same function may serve as two arguments, and is still called only once.
    const feeds = [...Object.values(args), settings.weights];
    const fetched = new Map([...new Set(feeds)].map((feed) => [feed, fetch(feed)]));
    const values = feeds.map((feed) => fetched.get(feed));
    const tensors = tensorsOf(recipe, names, values.slice(0, -1));
    state.update(batchOf(recipe, tensors, weightsOf(values.at(-1))));
    return updated(state);
  };
  return toOps({ value: () => recipe.value(state), update, reset: () => state.reset() }, settings);
}

export function stream<S extends State, Value>(
  recipe: Recipe<S, Value>,
  args: Arguments,
  settings: Settings,
): MetricOps<Value> {
  return streamWith(recipe, args, settings, recipe.value);
}

export const nothing = (): void => {};
