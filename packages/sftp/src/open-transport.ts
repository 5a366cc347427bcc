import { policyOf, UrlError } from "urlop/plugin";
import type { Hop } from "./config/hop.ts";
import { routeTo } from "./config/route.ts";
import { optionForSshAlone } from "./first-hop.ts";
import type { SftpContext } from "./manifest.ts";
import { isNeedOfSystemSsh, needsSystemSsh, reasonFor } from "./needs-system-ssh.ts";
import { connectSsh } from "./ssh/connect.ts";
import { hasSystemSsh } from "./system-ssh/installed.ts";
import { sharedConnection } from "./system-ssh/network.ts";
import type { Transport } from "./transport.ts";

/** Why a host needs the system's ssh, by the settings that its connections in a pool share. */
const needsByHost = new WeakMap<object, UrlError>();

/** Connects by the transport that the settings and the host call for. `onLost` is called if the connection ends later. */
export async function openTransport(
  context: SftpContext,
  signal: AbortSignal,
  onLost: (error: UrlError) => void,
): Promise<Transport> {
  const { settings, log } = context;
  const choice = settings["sftp.transport"] ?? "builtin";
  const route = await routeFor(context, choice !== "builtin", signal);
  const bySystemSsh = async (need?: UrlError): Promise<Transport> => {
    log("info", `using the system's ssh${need ? `, since ${reasonFor(need)}` : ""}`);
    const { connectSystemSsh } = await import("./system-ssh/connect.ts");
    return connectSystemSsh(route, context, signal, need);
  };

  if (choice === "system" || needsByHost.has(settings)) return bySystemSsh(needsByHost.get(settings));
  // The user's open connection has been through the login, which may need a second factor.
  if (choice === "auto" && (await sharedConnection(route.at(-1) as Hop, context)) && hasSystemSsh())
    return bySystemSsh();
  try {
    const option = optionForSshAlone(route[0] as Hop);
    if (option) throw needsSystemSsh("Unsupported", `the ssh config has a ${option} for this host`);
    return await connectSsh(route, context, signal, onLost);
  } catch (error) {
    if (choice === "builtin" || !isNeedOfSystemSsh(error)) throw error;
    const transport = await bySystemSsh(error);
    needsByHost.set(settings, error);
    return transport;
  }
}

function routeFor(
  { url, settings, credentials }: SftpContext,
  mayRunPrograms: boolean,
  signal: AbortSignal,
): Promise<Hop[]> {
  if (!url.hostname) throw new UrlError("InvalidUrl", "invalid URL: it has no host; write sftp://host/path");
  const target = { host: url.hostname, port: Number(url.port) || undefined, user: credentials.user };
  const policy = policyOf(settings);
  policy?.assertFromRegistry("sftp.configFile", "sftp.localKeys", "sftp.agent");
  if (mayRunPrograms) policy?.assertFromRegistry("sftp.transport");
  return routeTo(target, { configFile: settings["sftp.configFile"] ?? (policy && ""), mayRunPrograms, signal });
}
