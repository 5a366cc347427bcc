export type { FtpReply } from "../reply.ts";
export { FtpClient } from "./client.ts";
export type { FtpClientOptions, FtpConnectOptions } from "./client-base.ts";
export type { FtpTransferOptions } from "./contents.ts";
export type { FtpState, TransferReport } from "./observables.ts";
