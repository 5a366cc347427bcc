import { UrlError } from "urlop/plugin";
import type { FileSystem } from "./file-system.ts";

/** Linux's flag that opens an entry only to refer to it, which takes no permission on the entry itself. */
const O_PATH = 0o10000000;

/** The disk's calls under Bun, whose `realpath` takes a backslash in a name for a slash. The kernel is asked instead. */
export function bunDisk(calls: FileSystem): FileSystem {
  return {
    ...calls,
    async realpath(path, options) {
      if (!path.includes("\\")) return calls.realpath(path, options);
      if (process.platform !== "linux") throw new UrlError("Unsupported", "Bun cannot resolve a path with a backslash");
      const fd = await calls.open(path, O_PATH);
      return calls.readlink(`/proc/self/fd/${fd}`, options).finally(() => calls.close(fd));
    },
  };
}
