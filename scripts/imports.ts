import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import ts from "typescript";

/** The workspace packages that each may import. Imports point down this list only. */
const ALLOWED: Record<string, string[]> = {
  cli: ["builtins", "queue"],
  queue: ["transfer", "core"],
  builtins: ["transfer", "localfs", "ftp", "sftp", "http", "s3", "net", "core"],
  http: ["net", "core"],
  s3: ["net", "core"],
  testkit: ["core"],
  "sftp-stub": [],
  sftp: ["net", "core"],
  transfer: ["core"],
  localfs: ["core"],
  ftp: ["net", "core"],
  net: ["core"],
  core: [],
};

/** A line for each import in the packages' source that goes the wrong way. Tests may import anything. */
export function wrongImports(root: string): string[] {
  return readdirSync(join(root, "packages")).flatMap((name) => {
    const allowed = ALLOWED[name];
    if (!allowed) return [`packages/${name} has no place in scripts/imports.ts`];
    const source = join(root, "packages", name, "src");
    const files = readdirSync(source, { recursive: true, encoding: "utf8" }).filter((file) =>
      /(?<!\.test)\.ts$/.test(file),
    );
    return files.flatMap((file) => {
      const path = join(source, file);
      const isAllowed = (specifier: string): boolean => {
        if (specifier.startsWith(".")) {
          const target = resolve(dirname(path), specifier);
          return target.startsWith(source + sep) || target === join(root, "package.json");
        }
        const [scope, other = ""] = specifier.split("/");
        return scope === "@urlop" ? allowed.includes(other) : scope !== "urlop";
      };
      const specifiers = ts.preProcessFile(readFileSync(path, "utf8")).importedFiles.map(({ fileName }) => fileName);
      return specifiers
        .filter((specifier) => !isAllowed(specifier))
        .map((specifier) => `${relative(root, path)} must not import ${specifier}`);
    });
  });
}
