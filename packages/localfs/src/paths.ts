import { win32 } from "node:path";
import { checkWindowsPath, decodeName, encodeName, fromLocalPath, toLocalPath } from "@urlop/core";

/** How one kind of file system spells paths and names. */
export interface PathStyle {
  /** A real Unix disk, with owners, pipes and devices. */
  isUnix?: boolean;
  /** The encoding to ask for names in. */
  encoding: "buffer" | "utf8";
  /** From a request's path to the file system's. */
  native(path: string): string | Buffer;
  /** From the file system's absolute path to a request's. */
  portable(native: string | Buffer): string;
  /** A name or a link's target, as the file system wants it. */
  encode(name: string): string | Buffer;
}

/** A name from the file system, as a string that keeps its bytes. */
export function nameOf(native: string | Buffer): string {
  return typeof native === "string" ? native : decodeName(native);
}

/** Names are bytes, which need not be UTF-8. */
export const posixPaths: PathStyle = {
  isUnix: true,
  encoding: "buffer",
  native: encodeName,
  portable: nameOf,
  encode: encodeName,
};

/** memfs keeps names as strings, lone surrogates and all, and would spoil them if given bytes. */
export const memoryPaths: PathStyle = {
  encoding: "utf8",
  native: (path) => path.replace(/^\/\//, "/"),
  portable: nameOf,
  encode: (name) => name,
};

/** Drive letters and UNC shares. `host` is that of the URL, as in `file://host/share`. */
export function windowsPaths(host: string): PathStyle {
  return {
    encoding: "utf8",
    native(path) {
      const full = host ? `//${host}${path}` : path;
      checkWindowsPath(full);
      return toLocalPath(full, win32);
    },
    portable: (native) => fromLocalPath(nameOf(native), win32).slice(host ? host.length + 2 : 0),
    encode: (name) => name,
  };
}
