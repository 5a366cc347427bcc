import { policyOf, UrlError } from "urlop/plugin";
import { routeTo } from "./config/route.ts";
import type { SftpContext } from "./manifest.ts";
import { connectSsh } from "./ssh/connect.ts";
import type { Transport } from "./transport.ts";

/** Connects and logs in. `onLost` is called if the connection ends after that. */
export async function openTransport(
  context: SftpContext,
  signal: AbortSignal,
  onLost: (error: UrlError) => void,
): Promise<Transport> {
  const { url, settings, credentials } = context;
  if (!url.hostname) throw new UrlError("InvalidUrl", "invalid URL: it has no host; write sftp://host/path");
  const target = { host: url.hostname, port: Number(url.port) || undefined, user: credentials.user };
  const policy = policyOf(settings);
  policy?.assertFromRegistry("sftp.configFile", "sftp.localKeys", "sftp.agent", "sftp.transport");
  const route = await routeTo(target, {
    configFile: settings["sftp.configFile"] ?? (policy && ""),
    mayRunPrograms: (settings["sftp.transport"] ?? "builtin") !== "builtin",
    signal,
  });
  return connectSsh(route, context, signal, onLost);
}
