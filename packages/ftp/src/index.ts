export { FtpClient } from "./client/client.ts";
export type { FtpTransferOptions } from "./client/contents.ts";
export type { FtpClientOptions, FtpConnectOptions } from "./client/link.ts";
export type { FtpState, TransferReport } from "./client/observables.ts";
export { FtpProtocol } from "./plugin/protocol.ts";
export type { FtpReply } from "./reply.ts";
