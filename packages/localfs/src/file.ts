import path from "node:path";
import { type AcceptRequest, type NetworkProtocol, UrlError } from "urlop/plugin";
import { bunDisk } from "./bun.ts";
import { denoDisk, denoPaths } from "./deno.ts";
import { blockingDisk, disk, type FileSystem } from "./file-system.ts";
import { kernelCopy } from "./kernel-copy.ts";
import type { FileContext } from "./manifest.ts";
import { posixPaths, windowsPaths } from "./paths.ts";
import { FileSystemProtocol } from "./protocol.ts";

const unixPaths = process.versions.deno ? denoPaths : posixPaths;

/** A Unix disk, on which the kernel can copy files directly. */
class DiskProtocol extends FileSystemProtocol {
  operationOffer: NetworkProtocol["operationOffer"] = ({ path, use }) => use(path);

  operationAccept(request: AcceptRequest): Promise<void> {
    return kernelCopy(unixPaths.native(request.offer as string), unixPaths.native(request.path), request);
  }
}

function forRuntime(calls: FileSystem): FileSystem {
  if (process.versions.deno) return denoDisk(calls);
  return process.versions.bun ? bunDisk(calls) : calls;
}

/** The factory for `file:`. */
export function fileProtocol({ url, settings }: FileContext): NetworkProtocol {
  const calls = settings["file.blocking"] ? blockingDisk : disk;
  if (path.sep === "\\") return new FileSystemProtocol(calls, windowsPaths(url.hostname));
  if (url.hostname) {
    throw new UrlError("InvalidUrl", `a file: URL takes no host; for a local path write file:///${url.hostname}/…`);
  }
  return new DiskProtocol(forRuntime(calls), unixPaths);
}
