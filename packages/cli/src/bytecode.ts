import { readFileSync } from "node:fs";
import { Script } from "node:vm";

/** Where a chunk's bytecode is kept. V8 does not notice every build of Node that it is unfit for, so the name says. */
export function bytecodePath(chunk: string): string {
  return `${chunk}.${process.version}-${process.platform}-${process.arch}.v8`;
}

/** Compiles a CommonJS file to a script whose value is the module's function. */
export function compile(path: string, cachedData?: Buffer): Script {
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(path, "utf8")}\n})`;
  return new Script(source, { filename: path, cachedData });
}
