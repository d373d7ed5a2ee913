import { join } from 'node:path';
import ts from 'typescript';

/** Reads the declarations of a package's entries, and reports what an editor would lack. */
export function readPublicNames(folder, entries) {
  const { exported, symbolOf } = load(folder, entries);
  const uncommented = [];
  const withExample = [];
  const unexported = new Set();

  for (const symbol of exported) {
    for (const declaration of symbol.declarations) {
      for (const [name, node] of [
        [symbol.name, declaration],
        ...membersOf(declaration, symbol.name),
      ]) {
        const comments = ts.getJSDocCommentsAndTags(node).filter(ts.isJSDoc);
        if (!comments.some(({ comment }) => comment)) uncommented.push(name);
        if (ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'example'))
          withExample.push(name);
      }
      for (const used of typeNamesIn(declaration).map(symbolOf)) {
        const isOurType = used?.declarations && !(used.flags & ts.SymbolFlags.TypeParameter);
        if (isOurType && !exported.has(used)) unexported.add(used.name);
      }
    }
  }
  return { uncommented, withExample, unexported: [...unexported] };
}

function load(folder, entries) {
  const files = entries.map((entry) => join(folder, entry));
  // Other packages stay unread, which is much quicker. Their names resolve to nothing.
  const host = ts.createCompilerHost({});
  host.fileExists = (file) => join(file).startsWith(folder) && ts.sys.fileExists(file);
  const program = ts.createProgram(files, { noLib: true, types: [] }, host);
  const checker = program.getTypeChecker();
  const resolve = (symbol) =>
    symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const symbolOf = (node) => resolve(checker.getSymbolAtLocation(node));
  const exported = files.flatMap((file) =>
    checker.getExportsOfModule(symbolOf(program.getSourceFile(file))),
  );
  return { exported: new Set(exported.map(resolve)), symbolOf };
}

function childrenOf(node) {
  const children = [];
  ts.forEachChild(node, (child) => void children.push(child));
  return children;
}

/** Members and options at any depth, as `[dotted name, node]`. */
function membersOf(node, owner) {
  // These only compute a type, as in `{ run(): void }['run']`. No user meets their members.
  if (ts.isIndexedAccessTypeNode(node) || ts.isConditionalTypeNode(node)) return [];
  return childrenOf(node).flatMap((child) => {
    const isMember = ts.isTypeElement(child) || ts.isClassElement(child);
    if (
      !isMember ||
      !child.name ||
      !(ts.isIdentifier(child.name) || ts.isStringLiteral(child.name))
    )
      return membersOf(child, owner);
    const name = `${owner}.${child.name.text}`;
    return [[name, child], ...membersOf(child, name)];
  });
}

function typeNamesIn(node) {
  const inner = childrenOf(node).flatMap(typeNamesIn);
  if (ts.isTypeReferenceNode(node)) return [node.typeName, ...inner];
  if (ts.isExpressionWithTypeArguments(node)) return [node.expression, ...inner];
  if (ts.isTypeQueryNode(node)) return [node.exprName, ...inner];
  return ts.isImportTypeNode(node) && node.qualifier ? [node.qualifier, ...inner] : inner;
}
