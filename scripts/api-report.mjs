// Compares the public API with api.txt, or with --write updates that file. The report has each
// entry point's names, then every declaration that a user can reach from them, named or not.
// It also fails if an entry point does not export a type that its signatures use.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { root } from './cmake.mjs';
import { unexportedTypes } from './unexported-types.mjs';

/** @type {{ exports: Record<string, { types?: string }> }} */
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries(manifest.exports).flatMap(([name, { types }]) =>
  types ? [{ name: `streamscore${name.slice(1)}`, file: join(root, types) }] : [],
);
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.Node16, types: ['node'] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** @type {Map<ts.Node, string>} */
const reached = new Map();

/** Protected members matter only on the one class that users extend. @param {ts.ClassDeclaration} node */
function publicPart(node) {
  const hidden =
    node.name?.text === 'Metric'
      ? ts.ModifierFlags.Private
      : ts.ModifierFlags.NonPublicAccessibilityModifier;
  const isVisible = (/** @type {ts.ClassElement} */ member) =>
    !(ts.getCombinedModifierFlags(member) & hidden) &&
    !/^#|^\[[A-Z_]+\]/.test(member.name?.getText() ?? '');
  return ts.factory.updateClassDeclaration(
    node,
    node.modifiers,
    node.name,
    node.typeParameters,
    node.heritageClauses,
    node.members.filter(isVisible),
  );
}

/** A state appears in a class's type arguments, but no public member gives one out. @param {ts.Declaration} node */
function isInternal(node) {
  const path = relative(root, node.getSourceFile().fileName).replaceAll('\\', '/');
  return (
    !/^(dist\/(?!states\/(?!plain))|binding)/.test(path) ||
    (ts.isClassDeclaration(node) &&
      /State$/.test(node.heritageClauses?.[0].types[0].getText() ?? ''))
  );
}

/** @param {ts.Symbol | undefined} symbol */
function reach(symbol) {
  const target =
    symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  for (const node of target?.declarations ?? []) {
    if (reached.has(node) || ts.isTypeParameterDeclaration(node) || isInternal(node)) continue;
    const shown = ts.isClassDeclaration(node) ? publicPart(node) : node;
    const text = printer.printNode(ts.EmitHint.Unspecified, shown, node.getSourceFile());
    reached.set(node, text.replace(/^(export )?(declare )?/, ''));
    follow(shown);
  }
}

/** @param {ts.Node} node */
function follow(node) {
  if (ts.isTypeReferenceNode(node)) reach(checker.getSymbolAtLocation(node.typeName));
  if (ts.isExpressionWithTypeArguments(node)) reach(checker.getSymbolAtLocation(node.expression));
  ts.forEachChild(node, follow);
}

const lists = entries.map(({ name, file }) => {
  const source = program.getSourceFile(file);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${file} is missing. Run npm run build.`);
  const symbols = checker.getExportsOfModule(module);
  symbols.forEach(reach);
  for (const { name: type, declarations } of unexportedTypes(checker, symbols, root)) {
    const path = relative(root, declarations?.[0].getSourceFile().fileName ?? '');
    console.error(`${name} must export the type ${type} of ${path}.`);
    process.exitCode = 1;
  }
  return [`${name} exports`, ...symbols.map((symbol) => `    ${symbol.name}`).sort()].join('\n');
});
const report = `${[...lists, [...reached.values()].sort().join('\n')].join('\n\n')}\n`;

const file = join(root, 'api.txt');
if (process.argv.includes('--write')) {
  writeFileSync(file, report);
} else if (readFileSync(file, 'utf8') !== report) {
  console.error(
    'The public API differs from api.txt. Run `npm run api -- --write` and review the diff: released programs must keep working.',
  );
  process.exitCode = 1;
}
