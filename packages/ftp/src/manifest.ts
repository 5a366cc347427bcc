// This file imports no protocol code, so that registering the plugin loads none.
import { definePlugin } from "urlop/plugin";

const SETTINGS = {
  "ftp.mode": ["passive", "active"],
  "ftp.type": ["binary", "ascii"],
  "ftp.encoding": "string",
  "ftp.account": "string",
  "ftp.epsv": "boolean",
  "ftp.trustPasvAddress": "boolean",
  "ftp.activePorts": "string",
  "ftp.activeAddress": "string",
  "ftp.clearData": "boolean",
  "ftp.fxp": "boolean",
  "ftp.fxpPassive": ["either", "source", "target"],
  "ftp.mlsd": "boolean",
  "ftp.listParser": "any",
  "ftp.trimNames": "boolean",
  "ftp.utcOffset": "string",
  "ftp.setTimeByMdtm": "boolean",
  "ftp.pipelining": "boolean",
  "ftp.lenientReplies": "boolean",
  "ftp.noopInterval": "duration",
} as const;

/** `ftp:`, `ftpes:` and `ftps:`. */
export const ftpPlugin = definePlugin({
  schemes: ["ftp", "ftpes", "ftps"],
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
      "operationRealPath",
      "operationTimes",
      "operationChecksum",
      "operationOffer",
      "operationAccept",
    ],
    traits({ settings }) {
      // ASCII mode converts line ends, so offsets and sizes differ between the two sides.
      if (settings["ftp.type"] === "ascii") return { inexactSizes: true, putOptions: ["append"] };
      const directCopy = settings["ftp.fxp"] ? "fxp" : undefined;
      return { rangedReads: true, resumableWrites: true, borrowsChunks: true, putOptions: ["append"], directCopy };
    },
    async load() {
      const { FtpProtocolWithRecords } = await import("./mainframe/protocol.ts");
      return (context) => new FtpProtocolWithRecords(context);
    },
  },
});
