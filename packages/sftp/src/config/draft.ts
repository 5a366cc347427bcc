import { isIPv6 } from "node:net";
import { settingError } from "urlop/plugin";
import type { Hop, HostSpec } from "./hop.ts";
import { jumpsIn } from "./jumps.ts";
import { localUser } from "./system.ts";

/** A hop while its config is being read. */
export interface Draft {
  alias: string;
  /** The options so far, unexpanded. A port or user that came with the host is here from the start, and so wins. */
  options: Map<string, string[]>;
  /** The hosts before this one in another host's `ProxyJump`. They win over its own. */
  jumps?: readonly HostSpec[];
  /** The host to connect to. The first pass settles it. */
  finalHost?: string;
}

/** The draft before any line has been read. */
export function newDraft({ host, port, user }: HostSpec, jumps: readonly HostSpec[]): Draft {
  const options = new Map<string, string[]>();
  if (port !== undefined) options.set("port", [`${port}`]);
  if (user !== undefined) options.set("user", [user]);
  return { alias: host, options, jumps: jumps.length > 0 ? jumps : undefined };
}

/** The hop that a draft would give if no more lines applied. */
export function hopSoFar({ alias, options, jumps, finalHost }: Draft): Hop {
  const one = (keyword: string): string | undefined => options.get(keyword)?.[0];
  return {
    alias,
    host: finalHost ?? expandHostName(one("hostname") ?? "%h", alias),
    port: Number(one("port") ?? 22),
    user: one("user") ?? localUser(),
    jumpHost: (jumps ?? jumpsIn(one("proxyjump"))).at(-1)?.host,
    options,
  };
}

function expandHostName(name: string, alias: string): string {
  // The `%` before an address's zone is forgiven for not being doubled.
  if (isIPv6(name)) return name;
  return name.replace(/%(.?)/g, (token, letter: string) => {
    if (letter !== "h" && letter !== "%") throw settingError(`HostName ${name} has the unknown token ${token}`);
    return letter === "h" ? alias : letter;
  });
}
