import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import ts from "typescript";

const PUBLISHED = ["urlop/plugin", "urlop/net"];
const PROTOCOLS = ["localfs", "ftp", "sftp", "http", "s3"];

const inWorkspace = (...names: string[]): string[] => names.map((name) => `@urlop/${name}`);

/** What each package may import from the project. Imports point down this list only. */
const ALLOWED: Record<string, string[]> = {
  cli: inWorkspace("builtins", "queue"),
  builtins: inWorkspace("transfer", ...PROTOCOLS, "core"),
  queue: inWorkspace("transfer", "core"),
  transfer: inWorkspace("core"),
  testkit: inWorkspace("core"),
  "sftp-stub": [],
  ...Object.fromEntries(PROTOCOLS.map((name) => [name, PUBLISHED])),
  plugin: inWorkspace("core"),
  net: inWorkspace("core"),
  core: [],
};

/** FtpClient is no plugin: it has a queue of its own, built on core's. The protocol must not reach core through it. */
const FTP_CLIENT = join("packages", "ftp", "src", "client") + sep;

interface Manifest {
  exports?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

/** The package that a specifier such as `@scope/name/file` is in. */
function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** The path from the root of each source file in these packages. Tests are left out. */
export function sourcesOf(root: string, names = readdirSync(join(root, "packages"))): string[] {
  return names.flatMap((name) =>
    readdirSync(join(root, "packages", name, "src"), { recursive: true, encoding: "utf8" })
      .filter((file) => /(?<!\.test|\.fixture)\.ts$/.test(file))
      .map((file) => join("packages", name, "src", file)),
  );
}

/** Every import in a package's source, with the file's path from the root. Tests may import anything. */
function importsOf(root: string, name: string): { file: string; specifier: string }[] {
  return sourcesOf(root, [name]).flatMap((file) =>
    ts
      .preProcessFile(readFileSync(join(root, file), "utf8"))
      .importedFiles.map(({ fileName }) => ({ file, specifier: fileName })),
  );
}

/** A line for each import that goes the wrong way. */
export function wrongImports(root: string): string[] {
  return readdirSync(join(root, "packages")).flatMap((name) => {
    const allowed = ALLOWED[name];
    if (!allowed) return [`packages/${name} has no place in scripts/imports.ts`];
    const isAllowed = (file: string, specifier: string): boolean => {
      const isClient = file.startsWith(FTP_CLIENT);
      if (specifier.startsWith(".")) {
        const target = relative(root, resolve(root, dirname(file), specifier));
        if (target.startsWith(FTP_CLIENT) && !isClient) return false;
        return target.startsWith(join("packages", name, "src") + sep) || target === "package.json";
      }
      if (!/^@?urlop(\/|$)/.test(specifier) || (isClient && specifier === "@urlop/core")) return true;
      return allowed.includes(specifier.startsWith("@") ? packageOf(specifier) : specifier);
    };
    return importsOf(root, name)
      .filter(({ file, specifier }) => !isAllowed(file, specifier))
      .map(({ file, specifier }) => `${file} must not import ${specifier}`);
  });
}

/** A line for each way in which a package's README and package.json fall short of its source. */
export function wrongManifests(root: string): string[] {
  const read = (folder: string): Manifest => JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
  const top = read(".");
  // The published package is the root, so a range that differs from the root's would test what users do not get.
  const ranges = { ...top.devDependencies, ...top.dependencies, ...top.peerDependencies };
  return readdirSync(join(root, "packages")).flatMap((name) => {
    const folder = join("packages", name);
    const { exports = {}, dependencies, peerDependencies } = read(folder);
    const declared = { ...dependencies, ...peerDependencies };
    const specifiers = importsOf(root, name).map(({ specifier }) => specifier);
    const used = new Set(specifiers.filter((each) => !each.startsWith(".") && !isBuiltin(each)).map(packageOf));
    return [
      ...[...used].filter((each) => !declared[each]).map((each) => `imports ${each}, and does not declare it`),
      ...Object.entries(declared).flatMap(([each, range]) => {
        if (!used.has(each)) return [`declares ${each}, and does not import it`];
        return range === "workspace:*" || range === ranges[each]
          ? []
          : [`differs from the root in its range for ${each}`];
      }),
      ...["README.md", ...Object.values(exports)]
        .filter((file) => !existsSync(join(root, folder, file)))
        .map((file) => `lacks ${file}`),
    ].map((problem) => `${folder} ${problem}`);
  });
}
