// A user's compiler must be able to name every type that it infers from ours, or it cannot write
// declarations (TS2883).
import { relative } from 'node:path';
import ts from 'typescript';

/** The type parameters of base classes that only protected members show. */
const PROTECTED_PARAMETERS = ['S', 'Reading', 'Options', 'Config', 'Own'];

/**
 * The package's interfaces and aliases that the signatures of `exports` use, and that are not
 * among them. A class of another entry point is that entry point's concern.
 *
 * @param {ts.TypeChecker} checker
 * @param {ts.Symbol[]} exports
 * @param {string} root
 */
export function unexportedTypes(checker, exports, root) {
  const resolve = (/** @type {ts.Symbol} */ symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const symbolAt = (/** @type {ts.Node} */ node) => {
    const symbol = checker.getSymbolAtLocation(node);
    return symbol && resolve(symbol);
  };
  const isOurs = (/** @type {ts.Node} */ node) =>
    /^(dist|binding)/.test(relative(root, node.getSourceFile().fileName));
  const exported = new Set(exports.map(resolve));
  const used = new Set(exported);

  /** @param {ts.Node | undefined} name */
  function use(name) {
    const symbol = name && symbolAt(name);
    const isType = symbol && symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias);
    if (isType && symbol.declarations?.every(isOurs)) used.add(symbol);
  }

  /** @param {ts.Node} node */
  function follow(node) {
    if (ts.isTypeReferenceNode(node)) use(node.typeName);
    if (ts.isImportTypeNode(node)) use(node.qualifier);
    if (ts.isExpressionWithTypeArguments(node)) use(node.expression);
    ts.forEachChild(node, follow);
  }

  /** What a class gives out, itself or by inheritance. @param {ts.ClassDeclaration} node */
  function followMembers(node) {
    for (const member of node.members) {
      const isHidden =
        ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier;
      const isSymbol = member.name && ts.isComputedPropertyName(member.name);
      if (!isHidden && !isSymbol && !ts.isConstructorDeclaration(member)) follow(member);
    }
    const heritage = node.heritageClauses?.[0].types[0];
    const base = heritage && symbolAt(heritage.expression)?.valueDeclaration;
    if (!base || !ts.isClassDeclaration(base)) return;
    heritage.typeArguments?.forEach((argument, i) => {
      if (!PROTECTED_PARAMETERS.includes(base.typeParameters?.[i].name.text ?? ''))
        follow(argument);
    });
    followMembers(base);
  }

  // The loop also reaches the types that are added on the way.
  for (const symbol of used) {
    for (const node of symbol.declarations ?? []) {
      if (!ts.isClassDeclaration(node)) {
        follow(node);
        continue;
      }
      node.typeParameters?.forEach(follow);
      followMembers(node);
      for (const { declaration } of checker.getTypeOfSymbol(symbol).getConstructSignatures())
        if (declaration) follow(declaration);
    }
  }
  // The compiler writes out an alias that is private to its module.
  const isPrivateAlias = (/** @type {ts.Declaration} */ node) =>
    ts.isTypeAliasDeclaration(node) &&
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export);
  return [...used].filter(
    (symbol) => !exported.has(symbol) && !symbol.declarations?.every(isPrivateAlias),
  );
}
