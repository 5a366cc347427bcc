// The client takes its settings from the default registry, which has to know of them.
import "./index.ts";

export type {
  FtpClientOptions,
  FtpConnectOptions,
  FtpReply,
  FtpState,
  FtpTransferOptions,
  TransferReport,
} from "@urlop/ftp/client";
export { FtpClient } from "@urlop/ftp/client";
