// An HTTP route in front of an SFTP server. PUT streams an upload to it, and GET streams a file, or a range of one, back.
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";
import { UrlError, type UrlErrorCode, UrlOperator } from "urlop";
import { startSftpStub } from "urlop/sftp-stub";

const STATUSES: Partial<Record<UrlErrorCode, number>> = {
  InvalidUrl: 400,
  PermissionDenied: 403,
  NotFound: 404,
  AlreadyExists: 409,
};

const sftp = await startSftpStub({ files: { uploads: null } });
const files = new UrlOperator(`sftp://${sftp.host}:${sftp.port}/uploads`, {
  user: sftp.user,
  password: sftp.password,
  "sftp.hostKey": sftp.hostKey,
  // The path comes from a client, and a slow upload must not hold up the other requests.
  confined: true,
  concurrency: Number.POSITIVE_INFINITY,
});

async function download(path: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { size = 0 } = await files.stat(path, { followLinks: true });
  const [isRange, first = "0", last] = /^bytes=(\d+)-(\d+)?$/.exec(request.headers.range ?? "") ?? [];
  const [offset, end] = [Number(first), Math.min(last ? Number(last) + 1 : size, size)];
  if (isRange && offset >= end) return void response.writeHead(416, { "Content-Range": `bytes */${size}` }).end();
  if (isRange) response.setHeader("Content-Range", `bytes ${offset}-${end - 1}/${size}`);
  response.writeHead(isRange ? 206 : 200, { "Content-Length": end - offset, "Accept-Ranges": "bytes" });
  await pipeline(files.read(path, { offset, length: end - offset }), response);
}

const server = createServer(async (request, response) => {
  try {
    const path = decodeURIComponent(new URL(request.url ?? "", "http://localhost").pathname);
    if (request.method !== "PUT") return await download(path, request, response);
    // If this fails, the request's socket stays open for the answer.
    await files.put(path, request, { parents: true, noClobber: true });
    response.writeHead(201).end();
  } catch (error) {
    if (response.headersSent) response.destroy();
    else response.writeHead(error instanceof UrlError ? (STATUSES[error.code] ?? 502) : 400).end();
  }
});
await once(server.listen(0, "127.0.0.1"), "listening");

const site = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
for (const [path, init] of [
  ["/2026/report.txt", { method: "PUT", body: "the figures for 2026" }],
  ["/2026/report.txt", { method: "PUT", body: "other figures" }],
  ["/2026/report.txt", { headers: { Range: "bytes=4-10" } }],
  ["/..%2Fsecret", {}],
] as const) {
  const response = await fetch(site + path, init);
  console.log(`${response.status} ${await response.text()}`.trim());
}

server.close().closeAllConnections();
await files.close();
await sftp.close();
