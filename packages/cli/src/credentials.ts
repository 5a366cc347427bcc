import { homedir } from "node:os";
import { join } from "node:path";
import type { CredentialProvider, Credentials, Prompt } from "@urlop/builtins";
import { percentDecode } from "@urlop/builtins/internal";
import { findLogin, type NetrcEntry, parseNetrc } from "./files/netrc.ts";
import { readText } from "./files/read.ts";
import type { Output } from "./terminal/output.ts";

async function readNetrc(): Promise<NetrcEntry[]> {
  const usual = [".netrc", ...(process.platform === "win32" ? ["_netrc"] : [])].map((name) => join(homedir(), name));
  for (const path of process.env.NETRC ? [process.env.NETRC] : usual) {
    const text = await readText(path, "the netrc file", true);
    if (text !== undefined) return parseNetrc(text, path);
  }
  return [];
}

/** Finds the netrc entry for a URL's host and user. With no URL, it finds the `default` entry. */
export type Netrc = (url: URL | undefined, user?: string) => Promise<NetrcEntry | undefined>;

/** The user's netrc, which is read on first use. */
export function netrcOfUser(output: Output): Netrc {
  let entries: Promise<NetrcEntry[]> | undefined;
  return async (url, user) => {
    entries ??= readNetrc();
    const entry = findLogin(await entries, url?.hostname.replace(/^\[|\]$/g, ""), user);
    if (entry?.warning) output.warnOnce(entry.warning);
    return entry;
  };
}

/** Asks on the terminal, one question at a time. */
export function terminalPrompt(output: Output): Prompt {
  let last: Promise<unknown> = Promise.resolve();
  return async (question, { secret = false } = {}) => {
    const { ask } = await import("./terminal/prompt.ts");
    const asking = last.then(() => output.holding(() => ask(question, secret)));
    last = asking;
    return asking;
  };
}

/** Looks for a password that the URL did not have: in netrc, then in `URLOP_PASSWORD`, then by asking. */
export function credentialProvider(netrc: Netrc, prompt: Prompt): CredentialProvider {
  const found = new Map<string, Promise<Credentials | undefined>>();

  async function find(url: URL): Promise<Credentials | undefined> {
    const named = url.username ? percentDecode(url.username) : undefined;
    const own = await netrc(url, named);
    // SSH has a default user and keys of its own, and asks for a password only once those have failed.
    if (url.protocol === "sftp:") return { user: own?.user, password: own?.password ?? process.env.URLOP_PASSWORD };
    const isWeb = /^(http|dav)s?:$/.test(url.protocol);
    // The default entry is meant for FTP, and would go unasked to every site on the web.
    const fallback = own || isWeb ? undefined : await netrc(undefined, named);
    const user = named ?? (own ?? fallback)?.user;
    // An anonymous server logs the password that it is given, so it never gets the one meant for another host.
    if (user === undefined || /^(anonymous|ftp)$/i.test(user)) return own ?? fallback;
    const password = own?.password ?? (named || own ? process.env.URLOP_PASSWORD : undefined) ?? fallback?.password;
    if (password !== undefined) return { user, password };
    const whose = isWeb && named ? `${url.host} (none if the user is a token)` : `${user}@${url.host}`;
    return { user, password: await prompt(`Password for ${whose}: `, { secret: true }) };
  }

  return (url) => {
    if (!url.hostname || ["mem:", "file:", "s3:"].includes(url.protocol)) return undefined;
    if (!found.has(url.href)) found.set(url.href, find(url));
    return found.get(url.href);
  };
}
