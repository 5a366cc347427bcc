import { stat } from "node:fs/promises";
import type { Socket } from "node:net";
import { dial } from "urlop/net";
import { policyOf, type ResolvedSettings, UrlError } from "urlop/plugin";
import { type Hop, optionOf } from "../config/hop.ts";
import { isNone } from "../config/keywords.ts";
import { dialFirstHop, FAMILIES, optionForSshAlone } from "../first-hop.ts";
import type { SftpContext } from "../manifest.ts";
import { configWord } from "./quoting.ts";

/** The settings that say how to connect, whom to trust or who logs in. */
const OWN_CHOICES = [
  "proxy",
  "tcp.localAddress",
  "sftp.hostKey",
  "sftp.knownHostsFile",
  "sftp.identityFile",
  "sftp.privateKey",
  "sftp.agent",
] as const;

/** The `tcp.*` settings as lines of an ssh config, for when ssh dials. */
export function dialLines(settings: ResolvedSettings): string[] {
  const family = Object.keys(FAMILIES).find((name) => FAMILIES[name] === settings["tcp.family"]);
  const address = settings["tcp.localAddress"] as string | undefined;
  return [...(family ? [`AddressFamily ${family}`] : []), ...(address ? [`BindAddress ${configWord(address)}`] : [])];
}

/** Whether the proxy applies to a host. `dial` tells before it connects, and is stopped there. */
async function isProxied({ host, port }: Hop, settings: ResolvedSettings): Promise<boolean> {
  let applies = false;
  const onProxy = (): never => {
    applies = true;
    throw new Error("only asking");
  };
  if (settings.proxy) await dial({ host, port, settings, onProxy, signal: AbortSignal.abort() }).catch(() => {});
  return applies;
}

/**
 * Connects to the first server on ssh's behalf, where a proxy or a policy has a say, since ssh knows of neither. Otherwise
 * it gives nothing, and ssh connects by itself.
 */
export async function dialForSsh(first: Hop, context: SftpContext, signal: AbortSignal): Promise<Socket | undefined> {
  const { settings } = context;
  const isChecked = policyOf(settings)?.allows !== undefined;
  if (!isChecked && !(await isProxied(first, settings))) return undefined;
  const option = optionForSshAlone(first);
  if (option && isChecked)
    throw new UrlError("PermissionDenied", `the policy cannot check where the ssh config's ${option} leads`);
  if (option)
    throw new UrlError(
      "Unsupported",
      `the ssh config's ${option} would bypass the proxy; to allow that, name ${first.host} in the setting noProxy`,
    );
  const socket = await dialFirstHop(first, context, signal);
  return socket.on("error", () => socket.destroy());
}

/**
 * The socket of a connection that the user's ssh has open to a server, by `ControlPath`. It is not used where a setting
 * or a policy says how to connect, whom to trust or who logs in, since it was made without them.
 */
export async function sharedConnection(hop: Hop, { settings, credentials }: SftpContext): Promise<string | undefined> {
  const path = optionOf(hop, "controlpath");
  if (path === undefined || isNone(path) || policyOf(settings) || settings["sftp.localKeys"] === false)
    return undefined;
  if (credentials.password !== undefined || OWN_CHOICES.some((name) => settings[name])) return undefined;
  return (await stat(path).catch(() => undefined))?.isSocket() ? path : undefined;
}
