import fs from "node:fs/promises";
import path from "node:path";
import { type ProtocolFactory, UrlError } from "@urlop/core";
import { posixPaths, windowsPaths } from "./paths.ts";
import { FileSystemProtocol } from "./protocol.ts";

/** The factory for `file:`. */
export const fileProtocol: ProtocolFactory = ({ url }) => {
  if (path.sep === "\\") return new FileSystemProtocol(fs, windowsPaths(url.hostname));
  if (url.hostname) {
    throw new UrlError("InvalidUrl", `a file: URL takes no host; for a local path write file:///${url.hostname}/…`);
  }
  return new FileSystemProtocol(fs, posixPaths);
};
