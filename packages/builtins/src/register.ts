import type { ProtocolRegistry } from "@urlop/core";
import { ftpPlugin } from "@urlop/ftp";
import { davPlugin, webPlugin } from "@urlop/http";
import { filePlugin, memPlugin } from "@urlop/localfs";
import { s3Plugin } from "@urlop/s3";
import { sftpPlugin } from "@urlop/sftp";
import { registerMissing } from "./register-missing.ts";

const PLUGINS = [filePlugin, memPlugin, ftpPlugin, sftpPlugin, webPlugin, davPlugin, s3Plugin];

/** Adds the built-in protocols that the registry lacks. */
export function registerBuiltins(registry: ProtocolRegistry): void {
  registerMissing(registry, PLUGINS);
}
