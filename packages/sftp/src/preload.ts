import { createRequire } from "node:module";
import { setImmediate as nextTurn } from "node:timers/promises";

const PARTS = ["protocol/constants", "protocol/keyParser", "protocol/Protocol", "protocol/SFTP", "client"];

/** Loads ssh2's modules one per event loop turn. Loading them all at once would be the longest stall in the program. */
export async function preload(): Promise<void> {
  const load = createRequire(import.meta.url);
  for (const name of ["node:https", ...PARTS.map((part) => `ssh2/lib/${part}.js`)]) {
    await nextTurn();
    try {
      load(name);
    } catch {
      // An ssh2 version with other file names is loaded in one go by the normal import.
    }
  }
  await nextTurn();
}
