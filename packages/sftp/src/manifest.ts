// This file imports no protocol code, so that registering the plugin does not load any.
import { definePlugin, type PluginContext } from "urlop/plugin";
import { isSerial } from "./server-profile.ts";
import { writeWindow } from "./write-window.ts";

const SETTINGS = {
  "sftp.identityFile": "string",
  "sftp.privateKey": "any",
  "sftp.passphrase": "string",
  "sftp.localKeys": "boolean",
  "sftp.agent": "string",
  "sftp.hostKey": "string",
  "sftp.knownHostsFile": "string",
  "sftp.configFile": "string",
  "sftp.transport": ["builtin", "auto", "system"],
  "sftp.legacy": "boolean",
  "sftp.oneAtATime": "boolean",
} as const;

/** The protocol context, with the `sftp.*` settings typed. */
export type SftpContext = PluginContext<typeof SETTINGS>;

/** The plugin for `sftp:`. */
export const sftpPlugin = definePlugin({
  schemes: ["sftp"],
  settings: SETTINGS,
  lazy: {
    methods: [
      "operationListChildren",
      "operationGet",
      "operationPut",
      "operationStat",
      "operationMkDir",
      "operationRemove",
      "operationRename",
      "operationSetAttributes",
      "operationSymlink",
      "operationRealPath",
    ],
    traits: (context) => ({
      rangedReads: true,
      resumableWrites: true,
      scatteredWrites: true,
      borrowsChunks: true,
      putOptions: ["append", "exclusive"],
      soundBytes: (size) => Math.max(0, size - writeWindow(size)),
      concurrency: isSerial(context) ? 1 : 256,
    }),
    async load() {
      await (await import("./preload.ts")).preload();
      const { SftpProtocol } = await import("./protocol.ts");
      return (context) => new SftpProtocol(context);
    },
  },
});
