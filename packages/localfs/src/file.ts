import path from "node:path";
import { type AcceptRequest, type NetworkProtocol, UrlError } from "urlop/plugin";
import { blockingDisk, disk } from "./file-system.ts";
import { kernelCopy } from "./kernel-copy.ts";
import type { FileContext } from "./manifest.ts";
import { posixPaths, windowsPaths } from "./paths.ts";
import { FileSystemProtocol } from "./protocol.ts";

/** A Unix disk, on which the kernel can copy files directly. */
class DiskProtocol extends FileSystemProtocol {
  operationOffer: NetworkProtocol["operationOffer"] = ({ path, use }) => use(path);

  operationAccept(request: AcceptRequest): Promise<void> {
    return kernelCopy(posixPaths.native(request.offer as string), posixPaths.native(request.path), request);
  }
}

/** The factory for `file:`. */
export function fileProtocol({ url, settings }: FileContext): NetworkProtocol {
  const calls = settings["file.blocking"] ? blockingDisk : disk;
  if (path.sep === "\\") return new FileSystemProtocol(calls, windowsPaths(url.hostname));
  if (url.hostname) {
    throw new UrlError("InvalidUrl", `a file: URL takes no host; for a local path write file:///${url.hostname}/…`);
  }
  return new DiskProtocol(calls, posixPaths);
}
