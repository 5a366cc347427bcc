#!/usr/bin/env node
// The command's entry. It loads the bundle's chunks with the bytecode that the build kept for them, which saves
// compiling them at each start.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { bytecodePath, compile } from "./bytecode.ts";
import type { main } from "./main.ts";

const chunks = new Map<string, { exports: unknown }>();

function keptBytecode(path: string): Buffer | undefined {
  try {
    return readFileSync(bytecodePath(path));
  } catch {
    return undefined;
  }
}

function load(name: string): unknown {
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
