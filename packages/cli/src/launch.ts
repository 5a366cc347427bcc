#!/usr/bin/env node
// The command's entry. It loads the bundle's chunks with the bytecode that the build kept for them, which saves
// compiling them at each start.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { bytecodePath, compile } from "./bytecode.ts";
import type { main } from "./main.ts";

/** Bun and Deno give a version of Node as their own, but can use neither its bytecode nor ssh2's addons. */
const IS_NODE = !process.versions.bun && !process.versions.deno;

const chunks = new Map<string, { exports: unknown }>();

function keptBytecode(path: string): Buffer | undefined {
  try {
    return IS_NODE ? readFileSync(bytecodePath(path)) : undefined;
  } catch {
    return undefined;
  }
}

function load(name: string): unknown {
  if (name === "ssh2" && !IS_NODE) return require(join(__dirname, "../ssh2-portable.cjs"));
  if (!name.startsWith("./")) return require(name);
  const known = chunks.get(name);
  if (known) return known.exports;
  const path = join(__dirname, name);
  const chunk = { exports: {} };
  chunks.set(name, chunk);
  compile(path, keptBytecode(path)).runInThisContext()(chunk.exports, load, chunk, path, __dirname);
  return chunk.exports;
}

// Code that is compiled by hand cannot call import(), so it is lent this file's.
void (load("./main.js") as { main: typeof main }).main((url) => import(url));
