import { defaultRegistry } from "@urlop/core";
import { ftpPlugin } from "@urlop/ftp";
import { registerMissing } from "./register-missing.ts";

// The client takes its settings from the default registry, which has to know of them. The other protocols are left to
// the main entry, so that a bundle of this one holds none of their code.
registerMissing(defaultRegistry, [ftpPlugin]);

export type {
  FtpClientOptions,
  FtpConnectOptions,
  FtpReply,
  FtpState,
  FtpTransferOptions,
  TransferReport,
} from "@urlop/ftp/client";
export { FtpClient } from "@urlop/ftp/client";
