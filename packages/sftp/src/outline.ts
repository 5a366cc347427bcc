import { FILE_SYSTEM_METHODS, type ProtocolOutline, type SettingKinds } from "@urlop/core";
import { netSettings } from "@urlop/net/outline";

const MIB = 1024 * 1024;

/**
 * How far past its first unconfirmed byte an upload may write. A crash can leave gaps only that near the end of a
 * partial, so resuming backs up by as much. Partials on users' servers rest on this: it may shrink, and never grow.
 */
export function writeWindow(position: number): number {
  return Math.min(Math.max(Math.floor(position / 4), MIB), 4 * MIB);
}

/** What `sftp:` supports. It imports no protocol code, so that it can be registered without being loaded. */
export const sftpOutline: ProtocolOutline = {
  methods: [...FILE_SYSTEM_METHODS, "operationSymlink"],
  traits: () => ({
    rangedReads: true,
    resumableWrites: true,
    scatteredWrites: true,
    borrowsChunks: true,
    soundBytes: (size) => Math.max(0, size - writeWindow(size)),
    concurrency: 256,
  }),
};

/** The settings that `sftp:` takes. */
export const sftpSettings: SettingKinds = {
  ...netSettings,
  "sftp.identityFile": "string",
  "sftp.privateKey": "any",
  "sftp.passphrase": "string",
  "sftp.localKeys": "boolean",
  "sftp.agent": "string",
  "sftp.hostKey": "string",
  "sftp.knownHostsFile": "string",
  "sftp.configFile": "string",
  "sftp.legacy": "boolean",
  "sftp.oneAtATime": "boolean",
};
