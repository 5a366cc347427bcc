import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sourcesOf } from "./imports.ts";

const BY_REALM =
  /\binstanceof (Date|\w*Array|ArrayBuffer|(?:Type|Range|Syntax)?Error|Promise|RegExp|Map|Set|Object)\b/g;

/**
 * A line for each `instanceof` in the library that fails on a value from another realm. Under Jest, every value from
 * Node's own modules is one. The command always has a process to itself.
 */
export function realmChecks(root: string): string[] {
  return sourcesOf(root)
    .filter((file) => !file.startsWith(join("packages", "cli")))
    .flatMap((file) =>
      [...readFileSync(join(root, file), "utf8").matchAll(BY_REALM)].map(
        ([check]) => `${file} must use types from node:util, and not ${check}`,
      ),
    );
}
