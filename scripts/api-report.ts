// Compares the built package's public types with api-report.md, or with --write replaces that.
import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";
import manifest from "../package.json" with { type: "json" };

const REPORT = "api-report.md";
const entries = Object.entries(manifest.exports).flatMap(([path, target]) =>
  typeof target === "string" ? [] : [{ name: `urlop${path.slice(1)}`, file: target.types }],
);
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, skipLibCheck: true },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol: ts.Symbol): ts.Symbol =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const byName = (a: ts.Symbol, b: ts.Symbol): number => (a.name < b.name ? -1 : Number(a.name > b.name));
const isOwn = (node: ts.Node): boolean => !node.getSourceFile().fileName.includes("node_modules/");

/** Every symbol that has been printed, or is about to be. */
const seen = new Set<ts.Symbol>();
const mentioned = new Set<ts.Symbol>();

function noteMentions(node: ts.Node): void {
  const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  const [declaration] = (symbol && resolved(symbol).declarations) ?? [];
  const isTopLevel =
    declaration?.parent && (ts.isSourceFile(declaration.parent) || ts.isVariableDeclaration(declaration));
  if (symbol && isTopLevel && isOwn(declaration) && !ts.isModuleDeclaration(declaration))
    mentioned.add(resolved(symbol));
  node.forEachChild(noteMentions);
}

function print(symbol: ts.Symbol): string {
  const declarations = symbol.declarations ?? [];
  declarations.forEach(noteMentions);
  const texts = declarations.map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
  // The bundler numbers the names that it has met twice.
  return texts.join("\n").replace(/^declare |\$\d+\b|^ *#private;\n/gm, "");
}

const undocumented: string[] = [];
const sections = entries.map(({ name, file }) => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile) as ts.Symbol;
  const lines = checker
    .getExportsOfModule(module)
    .sort(byName)
    .map(resolved)
    .map((symbol) => {
      if (symbol.getDocumentationComment(checker).length === 0) undocumented.push(`${symbol.name} in ${name}`);
      return seen.has(symbol) ? `// ${symbol.name}, as above` : print(seen.add(symbol) && symbol);
    });
  return { name, lines };
});

// Printing one may mention another, which this loop then comes to.
const unnamed = new Map<ts.Symbol, string>();
for (const symbol of mentioned) if (!seen.has(symbol)) unnamed.set(symbol, print(symbol));
sections.push({
  name: "Used by those, and not exported",
  lines: [...unnamed].sort(([a], [b]) => byName(a, b)).map(([, text]) => text),
});

// The report is compared as text, and formatters rewrite a block that is marked as TypeScript.
const blocks = sections.map(({ name, lines }) =>
  ["", `## ${name}`, "", "```text", lines.join("\n\n"), "```", ""].join("\n"),
);
const report = `# API report\n\nMade by \`npm run api\`.\n${blocks.join("")}`;
const faults = undocumented.map((name) => `${name} has no doc comment`);
if (process.argv.includes("--write")) writeFileSync(REPORT, report);
else if (readFileSync(REPORT, "utf8") !== report)
  faults.push(`the API differs from ${REPORT}; if that is meant, run: npm run api`);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
