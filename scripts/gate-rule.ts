import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import ts from "typescript";

const DESTRUCTIVE = /^operation(Remove|Rename)$/;

/** Where a protocol's remove and rename may be named, below `packages/`. All other code goes through the gate. */
const ALLOWED = [
  /^core\/src\/(gate|layers)\//,
  /^(localfs|ftp|sftp|http|s3|testkit)\//,
  // The layer that keeps a worker inside its roots.
  /^queue\/src\/worker\/confine\.ts$/,
  // These declare the methods, and call none.
  /^core\/src\/(protocol\/methods|support|lazy)\.ts$/,
];

/** A line for each place in the packages' source that names one of the two and may not. Tests may. */
export function bypassesOfGate(root: string): string[] {
  const files = readdirSync(join(root, "packages")).flatMap((name) =>
    readdirSync(join(root, "packages", name, "src"), { recursive: true, encoding: "utf8" }).map(
      (file) => `${name}/src/${file.replaceAll(sep, "/")}`,
    ),
  );
  return files
    .filter((file) => /(?<!\.test)\.ts$/.test(file) && !ALLOWED.some((pattern) => pattern.test(file)))
    .flatMap((file) => {
      const source = ts.createSourceFile(
        file,
        readFileSync(join(root, "packages", file), "utf8"),
        ts.ScriptTarget.Latest,
      );
      const found: string[] = [];
      const visit = (node: ts.Node): void => {
        if ((ts.isIdentifier(node) || ts.isStringLiteralLike(node)) && DESTRUCTIVE.test(node.text)) {
          const { line } = source.getLineAndCharacterOfPosition(node.getStart(source));
          found.push(`packages/${file}:${line + 1} must go through the gate, and not use ${node.text}`);
        }
        ts.forEachChild(node, visit);
      };
      visit(source);
      return found;
    });
}
