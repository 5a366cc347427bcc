import { checkWindowsPath, decodeName, encodeName } from "urlop/plugin";

/** How one kind of file system represents paths and names. */
export interface PathStyle {
  /** A real Unix disk, with owners, pipes and devices. */
  isUnix?: boolean;
  /** The encoding to ask for names in. */
  encoding: "buffer" | "utf8";
  /** Converts a request's path to the file system's form. */
  native(path: string): string | Buffer;
  /** Converts an absolute path of the file system to a request's form. */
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

/** memfs keeps names as strings, including lone surrogates, and would corrupt them if given bytes. */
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
      // A drive with no separator after it would mean that drive's working directory.
      return full.replace(/^\/([a-z]:)(?:\/|$)/i, "$1/").replaceAll("/", "\\");
    },
    portable: (native) =>
      nameOf(native)
        .replaceAll("\\", "/")
        .replace(/^\/\/\?\/UNC\//i, "//")
        .replace(/^(?:\/\/\?\/)?(?=[a-z]:)/i, "/")
        .slice(host ? host.length + 2 : 0),
    encode: (name) => name,
  };
}
