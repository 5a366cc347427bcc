import { within } from "@urlop/core";
import type { FtpReply } from "../reply.ts";
import type { Session } from "./session.ts";

/** How long the server gets to end the transfer before it is asked for its place all the same. */
const TRANSFER_END_MS = 2000;

/**
 * Makes a session usable again after a job was stopped midway, whose data connection has been closed already.
 * ABOR gets two replies, one or none, so the place in the stream is found again with a NOOP.
 */
export async function recover(session: Session): Promise<void> {
  const { control, transferEnd } = session;
  if (!transferEnd && !control.isBusy) return;
  if (transferEnd) {
    control.tell("ABOR");
    // Pure-FTPd drops whatever follows ABOR while a transfer is running.
    await session.wait(within(transferEnd, TRANSFER_END_MS));
    control.abandon();
    session.transferEnd = undefined;
  }
  const isNoopReply = ({ code, text }: FtpReply): boolean => code === 200 && !/abor/i.test(text);
  await session.wait(control.findPlace("NOOP", isNoopReply));
}
