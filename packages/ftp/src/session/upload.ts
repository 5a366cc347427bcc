import { UrlError, within } from "@urlop/core";
import { shutdown, toNetworkAscii, watchSendQueue, write } from "@urlop/net";
import type { FtpOptions } from "../options.ts";
import type { FtpReply } from "../reply.ts";
import type { Command, Session } from "./session.ts";
import { Transfer } from "./transfer.ts";

/** How long the server gets to close the data connection, once it has confirmed the upload. */
const CLOSE_WAIT_MS = 1000;

export interface UploadOptions {
  type: FtpOptions["type"];
  /** Where in the file the data starts. */
  offset?: number;
  /** Add to the end of the file. */
  append?: boolean;
  /** The file is known to end at `offset`, so APPE does as well where REST is refused. */
  endsAtOffset?: boolean;
  /** Commands for straight after the upload. */
  sequel?: readonly Command[];
}

/** After REST, some servers (ftp-srv is one) empty the file and then seek, which leaves the right size and a hole of zeros. */
export function prefersAppending({ habits }: Session): boolean {
  return !habits.isWellKnown && !habits.lacks.has("APPE");
}

/** Sends a file, and gives the number of bytes sent. The reply is missing if the control connection died meanwhile. */
export async function upload(
  session: Session,
  path: string,
  data: AsyncIterable<Uint8Array>,
  { type, offset = 0, append, endsAtOffset, sequel }: UploadOptions,
): Promise<{ sent: number; reply: FtpReply | undefined; sequelReplies: (FtpReply | undefined)[] }> {
  await session.useType(type);
  const appends = append || (offset > 0 && endsAtOffset && prefersAppending(session));
  const transfer = new Transfer(session, sequel);
  const watching = watchSendQueue(() => transfer.plain, session.settings.timeout, session.job.heartbeat);
  try {
    const socket = await transfer.open(
      (isRestarted) => {
        if (appends) return ["APPE", path];
        if (!isRestarted && !endsAtOffset)
          throw new UrlError("Unsupported", "the server cannot start an upload at an offset");
        return [isRestarted ? "STOR" : "APPE", path];
      },
      appends ? 0 : offset,
    );
    if (!socket)
      throw await transfer.explain(
        new UrlError("Connection", "it closed before the TLS handshake", { temporary: true }),
      );

    // Reading goes on so that TLS tickets are taken in; left unread, they would turn the close into a reset.
    socket.resume();
    let sent = 0;
    for await (const chunk of type === "ascii" ? toNetworkAscii(data) : data) {
      const error = await session.wait(write(socket, chunk));
      if (error) throw await transfer.explain(error);
      sent += chunk.length;
      session.job.heartbeat?.();
    }

    const closed = shutdown(socket);
    transfer.dataEnded();
    const confirmed = transfer.answered.then(
      () => within(closed, CLOSE_WAIT_MS),
      () => closed,
    );
    // A server may reset the connection once it has read everything, so its reply and the size decide.
    await session.wait(Promise.race([closed, confirmed]).catch(() => {}));
    return { sent, reply: await transfer.finish(), sequelReplies: transfer.sequelReplies };
  } finally {
    clearInterval(watching);
    await transfer.close();
  }
}
