import { asciiLayer, shutdown } from "urlop/net";
import { SocketWriter, UrlError, withTimeout } from "urlop/plugin";
import type { FtpOptions } from "../options.ts";
import type { FtpReply } from "../reply.ts";
import { DataTransfer } from "./data-transfer.ts";
import { type LineEnds, watchLineEnds } from "./line-ends.ts";
import type { Command, Session } from "./session.ts";

/** How long the server gets to close the data connection, once it has confirmed the upload. */
const CLOSE_WAIT_MS = 1000;

export interface UploadOptions {
  type: FtpOptions["type"];
  /** Where in the file the data starts. */
  offset?: number;
  /** Add to the end of the file. */
  append?: boolean;
  /** The file is known to end at `offset`, so APPE can stand in for REST and STOR. */
  endsAtOffset?: boolean;
  /** Commands to send straight after the upload. */
  followUps?: readonly Command[];
}

/**
 * Whether to resume by APPE. After REST, some servers (ftp-srv is one) truncate the file and then seek, which leaves
 * the right size but zeros before the offset.
 */
export function prefersAppending({ profile }: Session): boolean {
  return !profile.isWellKnown && !profile.unsupported.has("APPE");
}

interface UploadOutcome {
  /** The bytes before any ASCII conversion. */
  sent: number;
  /** It is missing if the control connection died. */
  reply: FtpReply | undefined;
  followUpReplies: (FtpReply | undefined)[];
  lineEnds: LineEnds | undefined;
}

/** Sends a file. */
export async function upload(
  session: Session,
  path: string,
  data: AsyncIterable<Uint8Array>,
  { type, offset = 0, append, endsAtOffset, followUps }: UploadOptions,
): Promise<UploadOutcome> {
  await session.useType(type);
  const appends = append || (offset > 0 && endsAtOffset && prefersAppending(session));
  const dataTransfer = new DataTransfer(session, followUps);
  let writer: SocketWriter | undefined;
  try {
    const socket = await dataTransfer.open(
      (isRestarted) => {
        if (appends) return ["APPE", path];
        if (!isRestarted && !endsAtOffset)
          throw new UrlError("Unsupported", "the server cannot start an upload at an offset");
        return [isRestarted ? "STOR" : "APPE", path];
      },
      appends ? 0 : offset,
    );
    if (!socket)
      throw await dataTransfer.explain(
        new UrlError("Connection", "it closed before the TLS handshake", { temporary: true }),
      );

    // Keep reading, to consume TLS session tickets. Unread input would turn the close into a TCP reset.
    const stream = (type === "ascii" ? asciiLayer(socket).on("error", () => {}) : socket).resume();
    const { timeout } = session.settings;
    writer = new SocketWriter(stream, {
      timeout,
      heartbeat: session.controls.heartbeat,
      socket: dataTransfer.tcpSocket,
    });
    const lineEnds = watchLineEnds(session);
    let sent = 0;
    for await (const chunk of data) {
      lineEnds?.see(chunk);
      const failure = await session.wait(writer.write(chunk).catch((error: Error) => error));
      if (failure) throw await dataTransfer.explain(failure);
      sent += chunk.length;
    }

    const closed = shutdown(stream);
    dataTransfer.dataEnded();
    const closedAfterReply = dataTransfer.answered.then(
      () => withTimeout(closed, CLOSE_WAIT_MS),
      () => closed,
    );
    // A server may reset the connection once it has read everything, so its reply and the size decide.
    await session.wait(Promise.race([closed, closedAfterReply]).catch(() => {}));
    return { sent, reply: await dataTransfer.finish(), followUpReplies: dataTransfer.followUpReplies, lineEnds };
  } finally {
    writer?.release();
    await dataTransfer.close();
  }
}
