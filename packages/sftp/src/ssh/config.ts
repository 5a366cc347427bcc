import { readdir } from "node:fs/promises";
import { homedir, userInfo } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { badSetting, globMatcher, parseUrl, UrlError } from "@urlop/core";
import { bareHost } from "@urlop/net";
import { expandHome, inSshFolder, readSshFile } from "./files.ts";

/** The most jump hosts on the way to one host, and the deepest that config files may include each other. */
const MOST_HOPS = 8;

/** A host as the user named it. */
export interface Named {
  host: string;
  port?: number;
  user?: string;
}

/** One SSH server to log in to, with what `~/.ssh/config` says of it. */
export interface Hop extends Required<Named> {
  identityFiles: string[];
  identitiesOnly: boolean;
  knownHostsFiles?: string[];
  revokedKeysFile?: string;
  /** The name to look for in known_hosts, in place of the host and port. */
  keyAlias?: string;
}

type Options = Record<string, string | string[] | undefined>;

/** The servers to go through, the host itself last. `configFile` is empty for none. */
export async function routeTo(target: Named, configFile: string | undefined): Promise<Hop[]> {
  const path = configFile ?? inSshFolder("config");
  const route = async (named: Named, mayJump: boolean, depth: number): Promise<Hop[]> => {
    if (depth > MOST_HOPS) throw badSetting(`${path}: ProxyJump leads round in a circle`);
    const options = await optionsIn(
      path ? await withIncludes(path, configFile !== undefined, named, 0) : "",
      path,
      named,
    );
    // Whichever of the two comes first decides.
    const [way, value] = Object.entries(options).find(([key]) => key === "proxyjump" || key === "proxycommand") ?? [];
    const proxy = mayJump && value !== "none" ? value?.toString() : undefined;
    // Going straight there would bypass a proxy that the user asked for.
    if (proxy && way === "proxycommand")
      throw new UrlError(
        "Unsupported",
        `${path} has a ProxyCommand for this host; use ProxyJump or --proxy in its place`,
      );
    const before = await Promise.all(
      (proxy?.split(",") ?? []).map((each, at) => route(parseJump(each), at === 0, depth + 1)),
    );
    return [...before.flat(), hopFor(named, options, path)];
  };
  return route({ ...target, host: bareHost(target.host) }, true, 0);
}

async function optionsIn(text: string, path: string, { host, user }: Named): Promise<Options> {
  if (text.trim() === "") return {};
  const { default: SSHConfig } = await import("ssh-config");
  try {
    // A URL's host is in small letters, so the patterns must be too.
    const config = SSHConfig.parse(text.replace(/^\s*host[\s=].*/gim, (line) => line.toLowerCase()));
    return config.compute({ Host: host, User: user }, { ignoreCase: true, matchExec: false });
  } catch (error) {
    throw badSetting(`${path}: ${(error as Error).message}`);
  }
}

async function withIncludes(path: string, isNamed: boolean, named: Named, depth: number): Promise<string> {
  if (depth > MOST_HOPS) throw badSetting(`${path}: Include leads round in a circle`);
  const lines: string[] = [];
  let section = "Host *";
  for (const line of ((await readSshFile(path, isNamed)) ?? "").split("\n").map((each) => each.trim())) {
    if (/^(host|match)[\s=]/i.test(line)) section = line;
    const patterns = /^include[\s=]+(.*)/i.exec(line)?.[1]?.match(/"[^"]*"|\S+/g);
    if (!patterns) lines.push(line.replace(/^(\w+[\s=]+)'(.*)'$/, '$1"$2"'));
    // An Include counts only for the hosts of the section that it stands in.
    else if (!(await optionsIn(`${section}\nApplies yes`, path, named)).applies) continue;
    for (const pattern of (patterns ?? []).map((each) =>
      resolve(inSshFolder(""), expandHome(each.replaceAll('"', ""))),
    )) {
      const names = (await readdir(dirname(pattern)).catch(() => []))
        .filter(await globMatcher([basename(pattern)], false))
        .sort();
      // The section that the Include stood in goes on after it.
      for (const name of names)
        lines.push(await withIncludes(join(dirname(pattern), name), false, named, depth + 1), section);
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

function parseJump(text: string): Named {
  const { host, port, user } = parseUrl(text.includes("://") ? text.trim() : `ssh://${text.trim()}`).location.origin;
  return { host: bareHost(host), port, user };
}

function hopFor(named: Named, options: Options, path: string): Hop {
  const one = (key: string): string | undefined => [options[key]].flat()[0];
  const host = one("hostname")?.replaceAll("%h", named.host).toLowerCase() ?? named.host;
  const port = named.port ?? Number(one("port") ?? 22);
  if (!(Number.isInteger(port) && port >= 1 && port <= 65535))
    throw badSetting(`${path}: Port must be a number from 1 to 65535`);
  const user = named.user ?? one("user") ?? localUser();
  const tokens: Record<string, string> = {
    "%": "%",
    d: homedir(),
    h: host,
    n: named.host,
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
  return {
    host,
    port,
    user,
    identityFiles: paths([options.identityfile ?? []].flat()),
    identitiesOnly: one("identitiesonly") === "yes",
    knownHostsFiles: options.userknownhostsfile === undefined ? undefined : paths([options.userknownhostsfile].flat()),
    revokedKeysFile: paths([options.revokedhostkeys ?? []].flat())[0],
    keyAlias: one("hostkeyalias")?.toLowerCase(),
  };
}
