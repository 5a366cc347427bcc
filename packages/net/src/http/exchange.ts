import { SocketWriter, toUrlError, UrlError, withTimeout } from "@urlop/core";
import type { HttpConnection } from "./connection.ts";
import { formatHead, type Head } from "./head.ts";
import type { HttpBody } from "./types.ts";

/** How long to wait for `100 Continue`. Many servers never send it. */
const CONTINUE_WAIT_MS = 1000;
/** After a write fails, how long to wait for a response that gives the reason. */
const EXPLANATION_WAIT_MS = 200;
const MAX_INTERIM_RESPONSES = 10_000;

/** A request, checked and with its defaults filled in. */
export interface PreparedRequest {
  method: string;
  /** As in `https://example.org:8443`. */
  origin: string;
  /** The path and the query, escaped. */
  target: string;
  headers: Record<string, string>;
  body: HttpBody | undefined;
  once: boolean;
  thirdParty: boolean;
  signal: AbortSignal;
  heartbeat: (() => void) | undefined;
}

/**
 * Sends a request, and returns the head of its response. `isSent` is false if the server refused before the body's end.
 */
export async function exchange(
  connection: HttpConnection,
  request: PreparedRequest,
  timeout: number,
): Promise<{ head: Head; isSent: boolean }> {
  const { method, origin, target, body, heartbeat } = request;
  const headers: Record<string, string> = { ...request.headers, ...connection.proxyHeaders };
  if (body) headers["Content-Length"] = `${body.length}`;
  connection.hasResponded = false;
  const opening = formatHead(method, connection.proxyHeaders ? origin + target : target, headers);
  connection.socket.write(opening);

  let goAhead = (): void => {};
  const response = finalHead(connection, () => {
    goAhead();
    heartbeat?.();
  });
  if (!body?.length) return { head: await response, isSent: true };

  let isRefused = false;
  const refused = new Promise<undefined>((resolve) => {
    const refuse = (): void => {
      isRefused = true;
      resolve(undefined);
    };
    response.then(({ status }) => (status >= 300 ? refuse() : goAhead()), refuse);
  });
  if (Object.keys(headers).some((name) => name.toLowerCase() === "expect")) {
    const continued = new Promise<void>((resolve) => {
      goAhead = resolve;
    });
    await withTimeout(Promise.race([continued, refused]), Math.min(CONTINUE_WAIT_MS, timeout / 2 || CONTINUE_WAIT_MS));
  }
  // A server that has refused may stop reading, and then only closing the socket ends a blocked write.
  let sent = 0;
  let isWriting = false;
  void refused.then(() => isWriting && sent < body.length && connection.socket.destroy());
  const writer = new SocketWriter(connection.socket, { timeout, heartbeat });
  try {
    for await (const chunk of isRefused ? [] : body.chunks()) {
      if (isRefused) break;
      isWriting = true;
      const failure = await writer.write(chunk).catch(toUrlError);
      isWriting = false;
      if (failure) {
        await withTimeout(refused, EXPLANATION_WAIT_MS);
        if (isRefused) break;
        throw failure;
      }
      sent += chunk.length;
    }
    return { head: await response, isSent: sent === body.length };
  } finally {
    writer.release();
  }
}

async function finalHead(connection: HttpConnection, onInterim: () => void): Promise<Head> {
  for (let count = 0; count < MAX_INTERIM_RESPONSES; count++) {
    const head = await connection.readHead();
    if (head.status >= 200) return head;
    onInterim();
  }
  throw new UrlError(
    "LimitExceeded",
    `the server sent over ${MAX_INTERIM_RESPONSES} interim answers, and no final one`,
  );
}
