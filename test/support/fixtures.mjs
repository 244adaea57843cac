import { readFileSync } from 'node:fs';

/** Pairs of a title and a case, whose `inputs` and `weights` are nested arrays. */
export function readCases(file) {
  const { inputs, cases } = JSON.parse(
    readFileSync(new URL(`../fixtures/${file}`, import.meta.url)),
  );
  return cases.map((each) => [
    [each.className ?? each.kind, JSON.stringify(each.options), each.inputs]
      .filter(Boolean)
      .join(' '),
    {
      ...each,
      inputs: each.inputs?.map((key) => inputs[key]),
      weights: inputs[each.weights ?? 'weights'],
    },
  ]);
}
