import { FILE_SYSTEM_METHODS, type ProtocolOutline, type SettingKinds } from "@urlop/core";
import { netSettings } from "@urlop/net/outline";

/** What the FTP schemes support. It imports no protocol code, so that they can be registered without being loaded. */
export const ftpOutline: ProtocolOutline = {
  methods: [...FILE_SYSTEM_METHODS, "operationTimes", "operationChecksum", "operationOffer", "operationAccept"],
  traits(settings) {
    const isAscii = settings["ftp.type"] === "ascii";
    // Line ends change in ASCII, so an offset or a size on one side means nothing on the other.
    if (isAscii) return { inexactSizes: true };
    return {
      rangedReads: true,
      resumableWrites: true,
      borrowsChunks: true,
      directCopy: settings["ftp.fxp"] ? "fxp" : undefined,
    };
  },
};

/** The settings that the FTP schemes take. */
export const ftpSettings: SettingKinds = {
  ...netSettings,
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
  "ftp.trimNames": "boolean",
  "ftp.utcOffset": "string",
  "ftp.setTimeByMdtm": "boolean",
  "ftp.pipelining": "boolean",
  "ftp.lenientReplies": "boolean",
  "ftp.noopInterval": "duration",
};
