import { createHash } from "node:crypto";
import { isIPv6 } from "node:net";
import { homedir, hostname } from "node:os";
import { settingError, UrlError } from "urlop/plugin";
import { expandHome } from "./files.ts";
import { type Hop, optionOf } from "./hop.ts";
import { localUser } from "./system.ts";

/** The tokens that a URL can fill, with what each stands for. `%H` is the name that KnownHostsCommand is asked about. */
const FROM_URL: Record<string, string> = { h: "host", H: "host", k: "host", n: "host", j: "host", r: "user" };
/** The tokens of KnownHostsCommand that only ssh can fill, once it has seen the server's key. */
const OF_HOST_KEY = "fHIKt";
/** A name that is one plain word to any shell, and no option to any program. */
const PLAIN_WORD = /^(?!-)[\p{L}\p{N}_.:@+-]+$/u;

/** What each `%` token stands for at a hop. */
export function tokensOf(hop: Hop): Record<string, string> {
  const { alias, host, port, user, jumpHost = "" } = hop;
  const localHost = hostname();
  return {
    "%": "%",
    C: createHash("sha1").update(`${localHost}${host}${port}${user}${jumpHost}`).digest("hex"),
    d: homedir(),
    h: host,
    i: `${process.getuid?.() ?? ""}`,
    j: jumpHost,
    k: optionOf(hop, "hostkeyalias") ?? alias,
    L: localHost.replace(/\..*/, ""),
    l: localHost,
    n: alias,
    p: `${port}`,
    r: user,
    u: localUser(),
  };
}

/** Fills tokens and `${VARIABLE}`s. `fallback` stands in for one that is unknown, which by default stays. */
export function expandText(text: string, hop: Hop, fallback = (unknown: string): string => unknown): string {
  const tokens = text.includes("%") ? tokensOf(hop) : {};
  return text.replace(
    /%(.?)|\$\{(\w+)\}/gs,
    (whole, letter: string, name?: string) => (name ? process.env[name] : tokens[letter]) ?? fallback(whole),
  );
}

/** Fills a path's `~`, tokens and variables, or throws. `place` says where the path is from. */
export function expandPath(path: string, hop: Hop, place: string): string {
  const refuse = (why: string): never => {
    throw settingError(`${place}: cannot expand ${path}: ${why}`);
  };
  const climbs = (text = ""): boolean => text.split(/[/\\]/).includes("..");
  const tokens = path.includes("%") ? tokensOf(hop) : {};
  for (const [, letter = ""] of path.matchAll(/%(.)/g))
    if (FROM_URL[letter] && climbs(tokens[letter])) refuse(`the ${FROM_URL[letter]} would lead out of its folder`);
  const inHome = expandHome(path);
  if (inHome.startsWith("~")) refuse("there is no such user");
  return expandText(inHome, hop, (unknown) => refuse(`${unknown} is ${unknown[0] === "%" ? "no token" : "not set"}`));
}

/**
 * Fills the tokens of a command. It throws rather than put in a host or user that a shell or a program could take for
 * anything but a name.
 *
 * The result is for a shell, unless `reader` is "ssh". Then it is for a config file: a literal `%` stays doubled, and the
 * tokens that describe the host key are left for ssh to fill.
 */
export function expandCommand(command: string, hop: Hop, reader: "shell" | "ssh" = "shell"): string {
  const tokens = tokensOf(hop);
  return command.replace(/%(.?)/gs, (token, letter: string) => {
    const value = letter === "H" ? (optionOf(hop, "hostkeyalias") ?? hop.host) : tokens[letter];
    if (FROM_URL[letter] && value && !isPlainWord(value))
      throw new UrlError(
        "InvalidUrl",
        `the ${FROM_URL[letter]} ${JSON.stringify(value)} cannot go into a command of the ssh config, where it would not be taken as a name`,
      );
    if (reader === "ssh" && letter && OF_HOST_KEY.includes(letter)) return token;
    if (tokens[letter] === undefined) throw settingError(`a command of the ssh config has the unknown token ${token}`);
    return reader === "ssh" ? tokens[letter].replaceAll("%", "%%") : tokens[letter];
  });
}

function isPlainWord(name: string): boolean {
  // An IPv6 address may end in a zone, such as `%eth0`.
  return PLAIN_WORD.test(isIPv6(name) ? name.replace("%", "") : name);
}
