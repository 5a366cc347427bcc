import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import type { Built } from "./built.ts";

/** The release's declaration files as one, without comments and without the imports and exports that join them. */
export function mergedDeclarations({ root }: Built): string {
  const printer = ts.createPrinter({ removeComments: true });
  const imports = new Set<string>();
  const declarations: string[] = [];
  const owners = new Map<string, string>();
  for (const name of readdirSync(join(root, "dist")).filter((each) => /\.d\.c?ts$/.test(each))) {
    const file = ts.createSourceFile(name, readFileSync(join(root, "dist", name), "utf8"), ts.ScriptTarget.Latest);
    for (const statement of file.statements) {
      if (ts.isImportDeclaration(statement)) {
        const from = statement.moduleSpecifier.getText(file);
        const { elements } = Object(statement.importClause).namedBindings as ts.NamedImports;
        for (const element of from.startsWith('".') ? [] : elements)
          imports.add(`import { ${element.getText(file)} } from ${from};`);
      } else if (!ts.isExportDeclaration(statement)) {
        const declared = (statement as ts.DeclarationStatement).name?.text;
        if (declared && (owners.get(declared) ?? name) !== name) throw new Error(`two files declare ${declared}`);
        if (declared) owners.set(declared, name);
        declarations.push(printer.printNode(ts.EmitHint.Unspecified, statement, file));
      }
    }
  }
  return `${[...imports, ...declarations].join("\n").replace(/^( {4})+/gm, (indent) => " ".repeat(indent.length / 2))}\n`;
}
