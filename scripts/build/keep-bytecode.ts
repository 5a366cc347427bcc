import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { bytecodePath, compile } from "../../packages/cli/src/bytecode.ts";

/** Compiles each chunk of the command, inner functions too, and keeps the bytecode beside it. */
export function keepBytecode(folder: string): void {
  for (const name of readdirSync(folder).filter((name) => name.endsWith(".js") && name !== "urlop.js")) {
    const path = join(folder, name);
    setFlagsFromString("--no-lazy");
    const script = compile(path);
    // V8 takes bytecode only under the flags with which it was written out.
    setFlagsFromString("--lazy");
    writeFileSync(bytecodePath(path), script.createCachedData());
  }
}
