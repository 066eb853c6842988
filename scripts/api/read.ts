// The public API, as the declarations in dist/ state it.
import { existsSync } from "node:fs";
import ts from "typescript";
import { ENTRIES, specifierOf } from "../entries";

/** A field or method. */
export interface Member {
  readonly name: string;
  readonly type: string;
  readonly comment: string;
}

export interface Declaration {
  readonly name: string;
  /** What to import it from. A type that only other types mention has none. */
  readonly entry?: string;
  readonly kind: "function" | "class" | "type";
  /** Without comments; a line for each overload. */
  readonly signature: string;
  /** The TSDoc, as Markdown with its tags. */
  readonly comment: string;
  readonly members: readonly Member[];
}

const printer = ts.createPrinter({ removeComments: true });
const print = (node: ts.Node): string => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());

function commentOf(node: ts.Node): string {
  const text = ts.getJSDocCommentsAndTags(node).filter(ts.isJSDoc).at(-1)?.getText() ?? "";
  return text
    .slice("/**".length, -"*/".length)
    .replace(/^[ \t]*\* ?/gm, "")
    .trim();
}

const isNamedMember = (node: ts.Node) =>
  ts.isPropertySignature(node) || ts.isMethodSignature(node) || ts.isPropertyDeclaration(node);

/** The members of a declaration itself. Those of a type that is written inside one are described by its comment. */
function membersOf(node: ts.Node): Member[] {
  if (isNamedMember(node)) {
    const name = node.name.getText() + (node.questionToken ? "?" : "");
    const type = print(node).replace(/\s+/g, " ");
    return [
      { name, type: type.slice(type.indexOf(name) + name.length).replace(/^: |;$/g, ""), comment: commentOf(node) },
    ];
  }
  const members: Member[] = [];
  if (!ts.isFunctionLike(node)) node.forEachChild((child) => void members.push(...membersOf(child)));
  return members;
}

function describe(name: string, nodes: readonly ts.Node[], entry: string | undefined): Declaration {
  const statements = nodes.map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node));
  const isType = ts.isInterfaceDeclaration(nodes[0]) || ts.isTypeAliasDeclaration(nodes[0]);
  return {
    name,
    entry,
    kind: isType ? "type" : ts.isClassDeclaration(nodes[0]) ? "class" : "function",
    // The bundler numbers the names that clash, in an order that means nothing.
    signature: statements.map((node) => print(node).replace(/^declare |\$\d+\b/g, "")).join("\n"),
    comment: [...new Set(nodes.map(commentOf))].filter(Boolean).join("\n\n"),
    members: nodes.flatMap(membersOf),
  };
}

/** Every declaration, in the order of the names. */
export function readApi(): Declaration[] {
  const files = Object.keys(ENTRIES).map((entry) => `dist/${entry}.d.ts`);
  if (!files.every(existsSync)) throw new Error("The API is read from the built package: run npm run build first.");
  const program = ts.createProgram(files, { noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const sources = program.getSourceFiles().filter((source) => !program.isSourceFileFromExternalLibrary(source));

  const exported = new Map<ts.Symbol, { name: string; entry: string }>();
  for (const [index, entry] of Object.keys(ENTRIES).entries()) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(files[index]) as ts.SourceFile) as ts.Symbol;
    for (const alias of checker.getExportsOfModule(module)) {
      exported.set(checker.getAliasedSymbol(alias), { name: alias.name, entry: specifierOf(entry) });
    }
  }

  const symbols = sources.flatMap((source) =>
    checker
      .getSymbolsInScope(source, ts.SymbolFlags.Type | ts.SymbolFlags.Value)
      .filter((symbol) => symbol.declarations?.[0]?.getSourceFile() === source),
  );
  return symbols
    .map((symbol) =>
      describe(exported.get(symbol)?.name ?? symbol.name, symbol.declarations ?? [], exported.get(symbol)?.entry),
    )
    .sort((a, b) => a.name.localeCompare(b.name, "en"));
}
