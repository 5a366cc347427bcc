import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

interface Manifest {
  version: string;
  bin: { urlop: string };
  exports: Record<string, string | { types: string; default: string }>;
}

interface Entries {
  urlop: typeof import("urlop");
  "urlop/queue": typeof import("urlop/queue");
  "urlop/sftp-stub": typeof import("urlop/sftp-stub");
}

/** A built copy of urlop, reached as its users reach it: through the manifest's `exports` and `bin`. */
export class Built {
  readonly root: string;
  readonly manifest: Manifest;
  readonly #entries = new Map<string, unknown>();

  private constructor(root: string) {
    this.root = resolve(root);
    this.manifest = JSON.parse(readFileSync(join(this.root, "package.json"), "utf8"));
  }

  /** Imports every entry of the package in a folder. */
  static async open(root: string): Promise<Built> {
    const built = new Built(root);
    for (const [path, target] of Object.entries(built.manifest.exports)) {
      if (typeof target === "string") continue;
      built.#entries.set(
        path.replace(".", "urlop"),
        await import(pathToFileURL(join(built.root, target.default)).href),
      );
    }
    return built;
  }

  /** What an entry, such as `urlop/queue`, exports. */
  load<Name extends string>(entry: Name): Name extends keyof Entries ? Entries[Name] : Record<string, unknown> {
    if (!this.#entries.has(entry)) throw new Error(`the package has no entry ${entry}`);
    return this.#entries.get(entry) as never;
  }

  /** Runs the command with `home` as its home and working directory, and gives its output. A failure throws. */
  run(words: string[], home: string): string {
    return execFileSync(process.execPath, [join(this.root, this.manifest.bin.urlop), ...words], {
      cwd: home,
      env: { HOME: home },
      encoding: "utf8",
      stdio: "pipe",
    });
  }
}
