import { lazyProtocol, type ProtocolFactory, type ProtocolRegistry, type RegisterOptions } from "@urlop/core";
import { ftpOutline, ftpSettings } from "@urlop/ftp/outline";
import { fileOutline, fileSettings, memOutline } from "@urlop/localfs/outline";
import { sftpOutline, sftpSettings } from "@urlop/sftp/outline";

const ftp = lazyProtocol(ftpOutline, async () => {
  const { FtpProtocol } = await import("@urlop/ftp");
  return (context) => new FtpProtocol(context);
});

const sftp = lazyProtocol(sftpOutline, async () => {
  const { SftpProtocol } = await import("@urlop/sftp");
  return (context) => new SftpProtocol(context);
});

const BUILT_IN: Record<string, [ProtocolFactory, RegisterOptions?]> = {
  file: [
    lazyProtocol(fileOutline, async () => (await import("@urlop/localfs")).fileProtocol),
    { settings: fileSettings },
  ],
  mem: [lazyProtocol(memOutline, async () => (await import("@urlop/localfs")).loadMemProtocol())],
  ftp: [ftp, { settings: ftpSettings }],
  ftpes: [ftp, { settings: ftpSettings }],
  ftps: [ftp, { settings: ftpSettings }],
  sftp: [sftp, { settings: sftpSettings }],
};

/** Adds the built-in protocols, each to be loaded on first use. A scheme that is already taken is left as it is. */
export function registerBuiltins(registry: ProtocolRegistry): void {
  for (const [scheme, [factory, options]] of Object.entries(BUILT_IN)) {
    if (!registry.has(scheme)) registry.register(scheme, factory, options);
  }
}
