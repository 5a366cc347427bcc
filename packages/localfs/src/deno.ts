// Deno has only text for paths. It would store a name that is not UTF-8 under another, and it lists no such name.
import { isUtf8 } from "node:buffer";
import { decodeName, encodeName, UrlError } from "urlop/plugin";
import type { FileSystem } from "./file-system.ts";
import { type PathStyle, posixPaths } from "./paths.ts";

type Pointer = object;

/** The parts of Deno's own API that are used here. */
declare const Deno: {
  permissions: { querySync(permission: { name: "ffi" }): { state: string } };
  dlopen(library: string, calls: object): { symbols: Libc };
  UnsafePointerView: { getArrayBuffer(pointer: Pointer, length: number): ArrayBuffer };
};

interface Libc {
  opendir(path: Uint8Array): Pointer | null;
  readdir64(directory: Pointer): Pointer | null;
  closedir(directory: Pointer): void;
}

/** Where Linux's `struct dirent64` has its own length, and the name. */
const [LENGTH_AT, NAME_AT] = [16, 19];

function asText(name: string): string {
  if (isUtf8(encodeName(name))) return name;
  // With no detail, the gate would take this for a name that the disk cannot hold, and let a sync delete the file's copy.
  throw new UrlError("Unsupported", `Deno cannot reach ${JSON.stringify(name)}`, { detail: "the name is not UTF-8" });
}

/** A Unix disk under Deno. */
export const denoPaths: PathStyle = { ...posixPaths, encoding: "utf8", native: asText, encode: asText };

let libc: Libc | undefined;

/** The names in a directory that Deno leaves out. */
function hiddenNames(path: string): string[] {
  libc ??= Deno.dlopen("libc.so.6", {
    opendir: { parameters: ["buffer"], result: "pointer" },
    readdir64: { parameters: ["pointer"], result: "pointer" },
    closedir: { parameters: ["pointer"], result: "void" },
  }).symbols;
  const directory = libc.opendir(Buffer.from(`${path}\0`));
  if (!directory) throw new UrlError("Failed", "the directory could not be read a second time", { temporary: true });
  const hidden: string[] = [];
  for (let entry = libc.readdir64(directory); entry; entry = libc.readdir64(directory)) {
    const [length = 0] = new Uint16Array(Deno.UnsafePointerView.getArrayBuffer(entry, NAME_AT), LENGTH_AT, 1);
    const padded = new Uint8Array(Deno.UnsafePointerView.getArrayBuffer(entry, length), NAME_AT);
    const name = padded.subarray(0, padded.indexOf(0));
    if (!isUtf8(name)) hidden.push(decodeName(name));
  }
  libc.closedir(directory);
  return hidden;
}

function checkTime(time: Date): Date {
  // It would set the time that is as far after 1970.
  if (time.getTime() < 0) throw new UrlError("Unsupported", "Deno cannot set a time before 1970");
  return time;
}

/** The disk's calls, made to fail where Deno's would give a wrong result. Whole listings need `--allow-ffi`. */
export function denoDisk(calls: FileSystem): FileSystem {
  const seesAll = process.platform === "linux" && Deno.permissions.querySync({ name: "ffi" }).state === "granted";
  return {
    ...calls,
    readdir: async (path, options) =>
      (await calls.readdir(path, options)).concat(seesAll ? hiddenNames(`${path}`) : []),
    utimes: async (path, accessed, modified) => calls.utimes(path, accessed, checkTime(modified)),
    futimes: async (fd, accessed, modified) => calls.futimes(fd, accessed, checkTime(modified)),
  };
}
