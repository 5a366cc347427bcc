import { createRequire } from "node:module";
import { setImmediate as nextTurn } from "node:timers/promises";

const PARTS = ["protocol/constants", "protocol/keyParser", "protocol/Protocol", "protocol/SFTP", "client"];

/** This file's `require`, where that leads to the ssh2 in use. An app's bundle, Bun and Deno use a copy in one file. */
function ownRequire(): NodeJS.Require | undefined {
  if (process.versions.bun || process.versions.deno) return undefined;
  try {
    return /\/preload[^/]*$/.test(import.meta.url) ? createRequire(import.meta.url) : undefined;
  } catch {
    // In an ES-module bundle, the built code cannot ask for its file's name.
    return undefined;
  }
}

/** Loads ssh2's modules one per event loop turn. Loading them all at once would be the longest stall in the program. */
export async function preload(): Promise<void> {
  const load = ownRequire();
  if (!load) return;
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
