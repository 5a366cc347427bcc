import { withTimeout } from "urlop/plugin";
import type { FtpReply } from "../reply.ts";
import type { Session } from "./session.ts";

/** How long to wait for the aborted command's final reply before resynchronising without it. */
const FINAL_REPLY_WAIT_MS = 2000;

/**
 * Makes a session usable again after an aborted request. The data connection must be closed already. Servers send two
 * replies to ABOR, one or none, so a NOOP is used to resynchronise.
 */
export async function recover(session: Session): Promise<void> {
  const { controlConnection, dataTransferReply } = session;
  if (!dataTransferReply && !controlConnection.isBusy) return;
  if (dataTransferReply) {
    controlConnection.sendUntracked("ABOR");
    // Pure-FTPd drops any command that follows ABOR while a data transfer is running.
    await session.wait(withTimeout(dataTransferReply, FINAL_REPLY_WAIT_MS));
    controlConnection.abandonReplies();
    session.dataTransferReply = undefined;
  }
  const isNoopReply = ({ code, text }: FtpReply): boolean => code === 200 && !/abor/i.test(text);
  await session.wait(controlConnection.resynchronise("NOOP", isNoopReply));
}
