import { ProtocolRegistry } from "@urlop/core";
import { ftpPlugin } from "@urlop/ftp";
import { davPlugin, webPlugin } from "@urlop/http";
import { filePlugin, memPlugin } from "@urlop/localfs";
import { s3Plugin } from "@urlop/s3";
import { sftpPlugin } from "@urlop/sftp";

const PLUGINS = [filePlugin, memPlugin, ftpPlugin, sftpPlugin, webPlugin, davPlugin, s3Plugin];

/** Adds the built-in protocols. A scheme that is taken, as by another installed copy of urlop, is left as it is. */
export function registerBuiltins(registry: ProtocolRegistry): void {
  const builtIn = PLUGINS.reduce((all, plugin) => plugin(all), new ProtocolRegistry());
  for (const scheme of builtIn.schemes().filter((each) => !registry.has(each))) {
    const { factory, ...options } = builtIn.registrationOf(scheme);
    registry.register(scheme, factory, options);
  }
}
