import type { AddressInfo } from "node:net";
import { FtpSrv } from "ftp-srv";
import { onTestFinished } from "vitest";
import { scratch } from "./trees.ts";

const silent: object = new Proxy({}, { get: (_, name) => (name === "child" ? () => silent : () => {}) });

/** Starts ftp-srv on a free port, serving a new folder to ann with the password s3cret-word. */
export async function startFtpSrv({ scheme = "ftp", tls = undefined as object | undefined } = {}) {
  const root = scratch();
  const server = new FtpSrv({
    url: `${scheme === "ftps" ? "ftps" : "ftp"}://127.0.0.1:0`,
    pasv_url: "127.0.0.1",
    log: silent,
    tls,
  } as never);
  const inner = server as never as { server: { address(): AddressInfo }; getNextPasvPort(): Promise<number> };
  inner.getNextPasvPort = async () => 0;
  server.on("login", ({ username, password }, accept, refuse) =>
    username === "ann" && password === "s3cret-word" ? accept({ root }) : refuse(new Error("Login incorrect")),
  );
  await server.listen();
  onTestFinished(() => server.close());
  const { port } = inner.server.address();
  return { root, port, url: `${scheme}://ann:s3cret-word@127.0.0.1:${port}` };
}
