import type { Server } from "node:net";
import { FtpSrv } from "ftp-srv";

/** A running server: its URL, login included, and the way to stop it. */
export interface LocalFtp {
  url: string;
  port: number;
  close(): Promise<void>;
}

/** ftp-srv's logger, with every method doing nothing. */
const silent: object = new Proxy({}, { get: (_, name) => (name === "child" ? () => silent : () => {}) });

/** Serves a folder with ftp-srv on a free loopback port, to ann with the password s3cret-word. */
export async function serveFolder(
  root: string,
  scheme = "ftp",
  tls?: { cert: string; key: string },
): Promise<LocalFtp> {
  const url = `${scheme === "ftps" ? "ftps" : "ftp"}://127.0.0.1:0`;
  const signals = (["SIGINT", "SIGTERM", "SIGQUIT"] as const).map((name) => ({
    name,
    count: process.listenerCount(name),
  }));
  const ftp = new FtpSrv({ url, pasv_url: "127.0.0.1", log: silent, tls: tls ?? false });
  // ftp-srv takes over these signals for good, and exits on them.
  for (const { name, count } of signals)
    for (const added of process.listeners(name).slice(count)) process.off(name, added);
  // Left alone, ftp-srv tries data ports from 1024 up. Port 0 has the system pick a free one.
  const inner = Object.assign(ftp as unknown as { server: Server }, { getNextPasvPort: async () => 0 });
  ftp.on("login", ({ username, password }, accept, refuse) =>
    username === "ann" && password === "s3cret-word" ? accept({ root }) : refuse(new Error("Login incorrect")),
  );
  await ftp.listen();
  const { port } = inner.server.address() as { port: number };
  return { url: `${scheme}://ann:s3cret-word@127.0.0.1:${port}`, port, close: async () => ftp.close() };
}
