import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { selfSignedCertificate } from "urlop/net";
import { onTestFinished } from "vitest";

export interface Heard {
  method: string;
  url: string;
  headers: IncomingMessage["headers"];
  /** Reads the whole body. */
  body(): Promise<Buffer>;
}

let certificate: ReturnType<typeof selfSignedCertificate> | undefined;

/** An HTTP server on loopback that answers by `script`, and records what it is asked, until the test ends. */
export async function startHttp(script: (heard: Heard, response: ServerResponse) => unknown, { tls = false } = {}) {
  const heard: Heard[] = [];
  const answer = (request: IncomingMessage, response: ServerResponse) => {
    let read: Promise<Buffer> | undefined;
    const { method, url, headers } = request;
    heard.push({ method, url, headers, body: () => (read ??= buffer(request)) });
    (async () => script(heard.at(-1), response))().catch(() => response.destroy());
  };
  if (tls) certificate ??= selfSignedCertificate();
  const identity = tls ? await certificate : undefined;
  const server = identity ? createTlsServer(identity, answer) : createServer(answer);
  const counts = { connections: 0 };
  server.on("connection", () => counts.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;
  const lines = () => heard.map(({ method, url }) => `${method} ${url}`);
  return { server, port, heard, lines, counts, ca: identity?.cert, url: `http${tls ? "s" : ""}://127.0.0.1:${port}` };
}

export const LAST_MODIFIED = "Tue, 01 Mar 2022 10:00:00 GMT";

/** Sends a file as a plain server would, ranges included. With `cutAt`, the connection drops after that many bytes. */
export function sendFile(
  heard: Heard,
  response: ServerResponse,
  bytes: Buffer,
  { headers = {}, cutAt = undefined as number } = {},
) {
  const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(heard.headers.range ?? "") ?? [];
  const [start, end] = [Number(from ?? 0), Math.min(to ? Number(to) + 1 : bytes.length, bytes.length)];
  if (from && start >= bytes.length)
    return response.writeHead(416, { "Content-Range": `bytes */${bytes.length}` }).end();
  response.writeHead(from ? 206 : 200, {
    "Content-Length": end - start,
    "Last-Modified": LAST_MODIFIED,
    ETag: '"one"',
    ...(from && { "Content-Range": `bytes ${start}-${end - 1}/${bytes.length}` }),
    ...headers,
  });
  if (cutAt === undefined || heard.method === "HEAD") response.end(bytes.subarray(start, end));
  else response.write(bytes.subarray(start, start + cutAt), () => response.socket.end());
}
