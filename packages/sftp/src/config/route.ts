import { readdir } from "node:fs/promises";
import { homedir, userInfo } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { domainToASCII } from "node:url";
import { settingError, UrlError } from "urlop/plugin";
import { expandHome, inSshFolder, readSshFile } from "./files.ts";
import type { Hop, HostSpec } from "./hop.ts";

/** The deepest nesting of ProxyJump, and of Include. */
const MAX_DEPTH = 8;
/** Captures a jump host's user, host and port. A password after the user is ignored. */
const JUMP = /^(?:ssh:\/\/)?(?:([^:]*)(?::.*)?@)?(\[[^\]]+\]|[^@:/?#\\]+)(?::(\d+))?\/?$/i;

/** Where the config is, and what reading it may do. */
export interface RouteOptions {
  /** Undefined means the user's and the system's. Empty means none. */
  configFile: string | undefined;
  /** Whether `Match exec` may run its command. */
  mayRunPrograms: boolean;
  signal: AbortSignal;
}

type Options = Record<string, string | string[] | undefined>;

/** The servers to connect through, ending with the target. */
export async function routeTo(target: HostSpec, { configFile }: RouteOptions): Promise<Hop[]> {
  const path = configFile ?? inSshFolder("config");
  const route = async (spec: HostSpec, mayJump: boolean, depth: number): Promise<Hop[]> => {
    if (depth > MAX_DEPTH) throw settingError(`${path}: ProxyJump leads round in a circle`);
    const options = await optionsIn(
      path ? await withIncludes(path, configFile !== undefined, spec, 0) : "",
      path,
      spec,
    );
    // As in OpenSSH, the first of ProxyJump and ProxyCommand wins.
    const [keyword, value] =
      Object.entries(options).find(([key]) => key === "proxyjump" || key === "proxycommand") ?? [];
    const proxy = mayJump && value !== "none" ? value?.toString() : undefined;
    // Connecting directly would bypass a proxy that the user asked for.
    if (proxy && keyword === "proxycommand")
      throw new UrlError(
        "Unsupported",
        `${path} has a ProxyCommand for this host; use ProxyJump or the setting proxy in its place`,
      );
    const before = await Promise.all(
      (proxy?.split(",") ?? []).map((each, at) => route(parseJump(each), at === 0, depth + 1)),
    );
    return [...before.flat(), hopFor(spec, options, path)];
  };
  return route({ ...target, host: bareHost(target.host) }, true, 0);
}

async function optionsIn(text: string, path: string, { host, user }: HostSpec): Promise<Options> {
  if (text.trim() === "") return {};
  const { default: SSHConfig } = await import("ssh-config");
  try {
    // A URL's host is in lower case, so the Host patterns must be too.
    const config = SSHConfig.parse(text.replace(/^\s*host[\s=].*/gim, (line) => line.toLowerCase()));
    return config.compute({ Host: host, User: user }, { ignoreCase: true, matchExec: false });
  } catch (error) {
    throw settingError(`${path}: ${(error as Error).message}`);
  }
}

/** The text of a config file, with each Include replaced by the files that it names. */
async function withIncludes(path: string, isRequired: boolean, spec: HostSpec, depth: number): Promise<string> {
  if (depth > MAX_DEPTH) throw settingError(`${path}: Include leads round in a circle`);
  const lines: string[] = [];
  let section = "Host *";
  for (const line of ((await readSshFile(path, isRequired)) ?? "").split("\n").map((each) => each.trim())) {
    if (/^(host|match)[\s=]/i.test(line)) section = line;
    const patterns = /^include[\s=]+(.*)/i.exec(line)?.[1]?.match(/"[^"]*"|\S+/g);
    if (!patterns) lines.push(line.replace(/^(\w+[\s=]+)'(.*)'$/, '$1"$2"'));
    // An Include applies only to hosts that match its enclosing Host or Match section.
    else if (!(await optionsIn(`${section}\nApplies yes`, path, spec)).applies) continue;
    for (const pattern of (patterns ?? []).map((each) =>
      resolve(inSshFolder(""), expandHome(each.replaceAll('"', ""))),
    )) {
      const names = (await readdir(dirname(pattern)).catch(() => []))
        .filter(await includeMatcher(basename(pattern)))
        .sort();
      // The enclosing section is repeated, because the included file may have started others.
      for (const name of names)
        lines.push(await withIncludes(join(dirname(pattern), name), false, spec, depth + 1), section);
    }
  }
  return lines.join("\n");
}

/** A container's user may have no entry in the password file. */
function localUser(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? "";
  }
}

/** Include takes the wildcards of glob(3), which are `*`, `?` and `[…]`. */
async function includeMatcher(glob: string): Promise<(name: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  const isMatch = picomatch(glob.replace(/[()|+"{}]/g, "\\$&"), { windows: false, posix: true, nonegate: true });
  return (name) => isMatch(name);
}

/** An IPv6 address without the brackets that it has in a URL. */
function bareHost(host: string): string {
  return host.startsWith("[") ? host.slice(1, -1) : host;
}

/** Reads `[user@]host[:port]`, or the same as an `ssh:` URL. `URL` would end a user name at `?` or `#`. */
function parseJump(text: string): HostSpec {
  const [, user, name = "", port] = JUMP.exec(text.trim()) ?? [];
  const host = /^[\w.~-]+$/.test(name) ? name.toLowerCase() : domainToASCII(name);
  if (!host || Number(port) < 1 || Number(port) > 65535)
    throw settingError("ProxyJump must name each host as [user@]host[:port]");
  return { host: bareHost(host), port: Number(port) || undefined, user: user ? percentDecode(user) : undefined };
}

function hopFor(spec: HostSpec, options: Options, path: string): Hop {
  const one = (key: string): string | undefined => [options[key]].flat()[0];
  const host = one("hostname")?.replaceAll("%h", spec.host).toLowerCase() ?? spec.host;
  const port = spec.port ?? Number(one("port") ?? 22);
  if (!(Number.isInteger(port) && port >= 1 && port <= 65535))
    throw settingError(`${path}: Port must be a number from 1 to 65535`);
  const user = spec.user ?? one("user") ?? localUser();
  const tokens: Record<string, string> = {
    "%": "%",
    d: homedir(),
    h: host,
    n: spec.host,
    p: `${port}`,
    r: user,
    u: localUser(),
  };
  const paths = (values: string[]): string[] =>
    values.map((value) =>
      value
        .replace(/%(.)/g, (token, letter: string) => tokens[letter] ?? token)
        .replace(/\$\{(\w+)\}/g, (whole, name: string) => process.env[name] ?? whole),
    );
  const resolved = new Map<string, string[]>();
  for (const [keyword, value] of Object.entries(options)) {
    if (!["host", "hostname", "port", "user", "proxyjump", "proxycommand"].includes(keyword))
      resolved.set(keyword, paths([value ?? []].flat()));
  }
  return { alias: spec.host, host, port, user, options: resolved };
}
