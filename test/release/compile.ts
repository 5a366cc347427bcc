import ts from "typescript";
import { REPOSITORY } from "../support/command.ts";

// There are no `paths`, so `urlop` resolves through the manifest's `exports` to `dist`, as it does for a user.
const OPTIONS: ts.CompilerOptions = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  lib: ["lib.es2023.d.ts", "lib.esnext.disposable.d.ts"],
  types: ["node"],
  typeRoots: [`${REPOSITORY}node_modules/@types`],
  allowImportingTsExtensions: true,
  skipLibCheck: true,
  noEmit: true,
};

/** Compiles files against the built package. `generated` holds those that are not on disk, by path. */
export function compile(paths: string[], generated: Record<string, string> = {}) {
  const host = ts.createCompilerHost(OPTIONS);
  host.readFile = (path) => generated[path] ?? ts.sys.readFile(path);
  const program = ts.createProgram(paths, OPTIONS, host);
  const errors = ts.getPreEmitDiagnostics(program).map(({ file, start = 0, messageText }) => {
    const line = file?.text.split("\n")[file.getLineAndCharacterOfPosition(start).line].trim();
    return `${file?.fileName.replace(REPOSITORY, "")}: ${line}\n${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
  return { program, errors };
}
