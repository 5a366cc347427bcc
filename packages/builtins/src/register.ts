import { lazyProtocol, type ProtocolFactory, type ProtocolRegistry, type RegisterOptions } from "@urlop/core";
import { ftpOutline, ftpSettings } from "@urlop/ftp/outline";
import { davOutline, httpSettings, webOutline } from "@urlop/http/outline";
import { fileOutline, fileSettings, memOutline } from "@urlop/localfs/outline";
import { s3Outline, s3Settings } from "@urlop/s3/outline";
import { sftpOutline, sftpSettings } from "@urlop/sftp/outline";

const ftp = lazyProtocol(ftpOutline, async () => {
  const { FtpProtocol } = await import("@urlop/ftp");
  return (context) => new FtpProtocol(context);
});

const sftp = lazyProtocol(sftpOutline, async () => {
  await (await import("@urlop/sftp/preload")).preload();
  const { SftpProtocol } = await import("@urlop/sftp");
  return (context) => new SftpProtocol(context);
});

const web = lazyProtocol(webOutline, async () => {
  const { WebProtocol } = await import("@urlop/http");
  return (context) => new WebProtocol(context);
});

const dav = lazyProtocol(davOutline, async () => {
  const { DavProtocol } = await import("@urlop/http");
  return (context) => new DavProtocol(context);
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
  http: [web, { settings: httpSettings, webUrls: true }],
  https: [web, { settings: httpSettings, webUrls: true }],
  dav: [dav, { settings: httpSettings }],
  davs: [dav, { settings: httpSettings }],
  s3: [lazyProtocol(s3Outline, async () => (await import("@urlop/s3")).loadS3Protocol()), { settings: s3Settings }],
};

/** Adds the built-in protocols, each to be loaded on first use. A scheme that is already taken is left as it is. */
export function registerBuiltins(registry: ProtocolRegistry): void {
  for (const [scheme, [factory, options]] of Object.entries(BUILT_IN)) {
    if (!registry.has(scheme)) registry.register(scheme, factory, options);
  }
}
