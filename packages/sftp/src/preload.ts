import { createRequire } from "node:module";
import { setImmediate as nextTurn } from "node:timers/promises";

const PARTS = ["protocol/constants", "protocol/keyParser", "protocol/Protocol", "protocol/SFTP", "client"];

/** Loads ssh2 a part in each turn. Loaded at once, it would hold the event loop for longer than anything else here. */
export async function preload(): Promise<void> {
  const load = createRequire(import.meta.url);
  for (const name of ["node:https", ...PARTS.map((part) => `ssh2/lib/${part}.js`)]) {
    await nextTurn();
    try {
      load(name);
    } catch {
      // A version that is laid out otherwise is loaded whole.
    }
  }
  await nextTurn();
}
