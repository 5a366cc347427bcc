import { onTestFinished } from "vitest";
import { serveFolder } from "../../examples/local-ftp.ts";
import { scratch } from "./trees.ts";

/** Serves a new folder with ftp-srv until the test ends. */
export async function startFtpSrv({ scheme = "ftp", tls = undefined } = {}) {
  const root = scratch();
  const server = await serveFolder(root, scheme, tls);
  onTestFinished(server.close);
  return { root, ...server };
}
