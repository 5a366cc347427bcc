import { settingError } from "urlop/plugin";
import type { Hop, HostSpec } from "./hop.ts";
import { bareHost } from "./jumps.ts";
import type { Config } from "./pass.ts";
import { type Request, resolveHost } from "./resolve.ts";
import { ConfigFiles, sourcesFor } from "./sources.ts";

const MAX_JUMPS = 16;

/** Where the config is, and what reading it may do. */
export interface RouteOptions {
  /** Undefined means the user's and the system's. Empty means none. */
  configFile: string | undefined;
  /** Whether `Match exec` may run its command. */
  mayRunPrograms: boolean;
  signal: AbortSignal;
}

/** The servers to connect through, ending with the target. */
export async function routeTo(target: HostSpec, { configFile, mayRunPrograms, signal }: RouteOptions): Promise<Hop[]> {
  const config: Config = { sources: await sourcesFor(configFile), files: new ConfigFiles(), mayRunPrograms, signal };
  const route: Hop[] = [];
  let request: Request = { spec: { ...target, host: bareHost(target.host) }, jumps: [], isFromUrl: true };
  // As in OpenSSH, the route is found from its end: each host names the one before it.
  while (route.length <= MAX_JUMPS) {
    const [hop, jumps] = await resolveHost(config, request);
    route.unshift(hop);
    const spec = jumps.at(-1);
    if (!spec) return route;
    request = { spec, jumps: jumps.slice(0, -1), isFromUrl: false };
  }
  throw settingError(
    `the ssh config's ProxyJump for ${target.host} leads round in a circle, or through more than ${MAX_JUMPS} hosts`,
  );
}
