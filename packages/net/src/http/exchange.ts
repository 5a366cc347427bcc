import { toUrlError, UrlError, within } from "@urlop/core";
import { watchSendQueue } from "../send-queue.ts";
import { write } from "../write.ts";
import { formatHead, type Head } from "./head.ts";
import type { Line } from "./line.ts";

/** How long a server gets to answer `Expect`. Many never do. */
const CONTINUE_WAIT_MS = 1000;
/** How long an answer may take to explain why a write failed. */
const EXPLANATION_WAIT_MS = 200;
const MOST_INTERIM_ANSWERS = 10_000;

/** What a request sends. Its length always goes ahead, since many servers refuse or lose a body in chunks. */
export interface HttpBody {
  length: number;
  /** Exactly `length` bytes. Each chunk has been sent when the next is pulled. */
  chunks(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Some has been pulled, and it cannot be read again. */
  readonly isSpent?: boolean;
}

export interface HttpRequest {
  method: string;
  /** As in `https://example.org:8443`. */
  origin: string;
  /** The path and the query, escaped. */
  target: string;
  /** With `Expect`, the body waits for the server's go-ahead. */
  headers?: Record<string, string>;
  body?: HttpBody;
  signal: AbortSignal;
  heartbeat?: () => void;
}

/** Sends a request, and gives the head of its answer. A server may refuse it before all of it has been sent. */
export async function exchange(
  line: Line,
  request: HttpRequest,
  timeout: number,
): Promise<{ head: Head; isSent: boolean }> {
  const { method, origin, target, body, heartbeat } = request;
  const headers: Record<string, string> = { ...request.headers, ...line.proxyHeaders };
  if (body) headers["Content-Length"] = `${body.length}`;
  line.hasHeard = false;
  const opening = formatHead(method, line.proxyHeaders ? origin + target : target, headers);
  line.socket.write(opening);

  let goAhead = (): void => {};
  const answer = finalHead(line, () => {
    goAhead();
    heartbeat?.();
  });
  if (!body?.length) return { head: await answer, isSent: true };

  let isRefused = false;
  const refused = new Promise<undefined>((resolve) => {
    const refuse = (): void => {
      isRefused = true;
      resolve(undefined);
    };
    answer.then(({ status }) => (status >= 300 ? refuse() : goAhead()), refuse);
  });
  if (headers.Expect) {
    const told = new Promise<void>((resolve) => {
      goAhead = resolve;
    });
    await within(Promise.race([told, refused]), Math.min(CONTINUE_WAIT_MS, timeout / 2 || CONTINUE_WAIT_MS));
  }
  // A server that has refused may have stopped reading, and closing the socket is what ends a write that waits for it.
  let sent = 0;
  let isWriting = false;
  void refused.then(() => isWriting && sent < body.length && line.socket.destroy());
  const watching = watchSendQueue(() => line.socket, timeout, heartbeat);
  try {
    for await (const chunk of isRefused ? [] : body.chunks()) {
      if (isRefused) break;
      isWriting = true;
      const failure = await write(line.socket, chunk);
      isWriting = false;
      if (failure) {
        await within(refused, EXPLANATION_WAIT_MS);
        if (isRefused) break;
        throw toUrlError(failure);
      }
      sent += chunk.length;
      heartbeat?.();
    }
    return { head: await answer, isSent: sent === body.length };
  } finally {
    clearInterval(watching);
  }
}

async function finalHead(line: Line, onInterim: () => void): Promise<Head> {
  for (let count = 0; count < MOST_INTERIM_ANSWERS; count++) {
    const head = await line.readHead();
    if (head.status >= 200) return head;
    onInterim();
  }
  throw new UrlError("LimitExceeded", `the server sent over ${MOST_INTERIM_ANSWERS} interim answers, and no final one`);
}
