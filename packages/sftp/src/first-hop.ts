import { isIP, type Socket } from "node:net";
import { type DialOptions, dial, type TcpEvent } from "urlop/net";
import { type Hop, optionOf } from "./config/hop.ts";
import type { SftpContext } from "./manifest.ts";

/** The values of `AddressFamily`, as `tcp.family` has them. */
export const FAMILIES: Record<string, string> = { inet: "4", inet6: "6" };

/** The option by which only the system's ssh can reach the first server of a route, if it has one. */
export function optionForSshAlone(first: Hop): string | undefined {
  const address = optionOf(first, "bindaddress");
  if (first.options.has("proxycommand")) return "ProxyCommand";
  if (address === undefined) return first.options.has("bindinterface") ? "BindInterface" : undefined;
  return isIP(address) ? undefined : "BindAddress that is a name";
}

/** Connects to the first server of a route. `AddressFamily` and `BindAddress` stand in for the `tcp.*` settings. */
export function dialFirstHop(
  first: Hop,
  { settings: own, log, notify }: SftpContext,
  signal: AbortSignal,
  onread?: DialOptions["onread"],
): Promise<Socket> {
  const settings = {
    ...own,
    "tcp.family": own["tcp.family"] ?? FAMILIES[optionOf(first, "addressfamily")?.toLowerCase() ?? ""],
    "tcp.localAddress": own["tcp.localAddress"] ?? optionOf(first, "bindaddress"),
  };
  const onEvent = ({ type }: TcpEvent): unknown => type === "hostFound" && notify("hostFound");
  return dial({ host: first.host, port: first.port, settings, signal, log, onEvent, onread });
}
