import { readFile } from "node:fs/promises";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { UrlError } from "../error.ts";

/**
 * The bytes that the kernel holds for a socket and the peer has not yet acknowledged. They can be megabytes, and
 * their draining is the only sign that a slow upload is alive. Node has no call for it, so only Linux gives an answer.
 */
export async function unsentBytes({ localPort, remotePort, remoteFamily }: Socket): Promise<number | undefined> {
  const hex = (port = 0): string => port.toString(16).toUpperCase().padStart(4, "0");
  const table = await readFile(`/proc/self/net/${remoteFamily === "IPv6" ? "tcp6" : "tcp"}`, "latin1").catch(() => "");
  const queued = new RegExp(`: \\w+:${hex(localPort)} \\w+:${hex(remotePort)} \\w+ (\\w+):`).exec(table)?.[1];
  return queued === undefined ? undefined : Number.parseInt(queued, 16);
}

/** The options of a {@link SocketWriter}. */
interface SocketWriterOptions {
  /** The `timeout` setting. The kernel's send queue is looked at four times in that long. */
  timeout: number;
  /** The request's. It is called for each chunk, and while the send queue drains. */
  heartbeat?: () => void;
  /** The socket below `stream`, if that is a layer and not a socket itself. */
  socket?: Socket;
}

/**
 * Sends an upload a chunk at a time. On a slow link one write can wait for minutes while the kernel's buffer drains,
 * which this counts as progress, so that the request does not time out.
 */
export class SocketWriter {
  readonly #stream: Duplex;
  readonly #heartbeat: (() => void) | undefined;
  readonly #timer: NodeJS.Timeout | undefined;

  constructor(stream: Duplex, { timeout, heartbeat, socket = stream as Socket }: SocketWriterOptions) {
    this.#stream = stream;
    this.#heartbeat = heartbeat;
    let last: number | undefined;
    const watchQueue = async (): Promise<void> => {
      const unsent = await unsentBytes(socket);
      if (unsent !== last && last !== undefined) heartbeat?.();
      last = unsent;
    };
    this.#timer = timeout ? setInterval(watchQueue, timeout / 4).unref() : undefined;
  }

  /** Resolves once the stream has finished with the chunk, whose memory may then be reused. It rejects if the stream fails or closes. */
  write(chunk: Uint8Array): Promise<void> {
    const stream = this.#stream;
    return new Promise((resolve, reject) => {
      const closed = (): void =>
        reject(stream.errored ?? new UrlError("Connection", "the server closed it", { temporary: true }));
      stream.once("close", closed).write(chunk, (error) => {
        stream.off("close", closed);
        if (error || stream.destroyed) return closed();
        this.#heartbeat?.();
        resolve();
      });
    });
  }

  /** Stops watching the send queue. Call it once the server has answered. The stream stays open. */
  release(): void {
    clearInterval(this.#timer);
  }
}
