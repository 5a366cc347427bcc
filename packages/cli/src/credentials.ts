import { homedir } from "node:os";
import { join } from "node:path";
import type { CredentialProvider, Credentials } from "@urlop/builtins";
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

/** Looks for a password that the URL did not have: in netrc, then in `URLOP_PASSWORD`, then by asking. */
export function credentialProvider(output: Output): CredentialProvider {
  const found = new Map<string, Promise<Credentials | undefined>>();
  let netrc: Promise<NetrcEntry[]> | undefined;
  let lastPrompt: Promise<unknown> = Promise.resolve();

  async function find(url: URL): Promise<Credentials | undefined> {
    netrc ??= readNetrc();
    const named = url.username ? percentDecode(url.username) : undefined;
    const own = findLogin(await netrc, url.hostname.replace(/^\[|\]$/g, ""), named);
    const fallback = own ? undefined : findLogin(await netrc, undefined, named);
    const user = named ?? (own ?? fallback)?.user;
    // An anonymous server logs the password that it is given, so it never gets the one meant for another host.
    if (user === undefined || /^(anonymous|ftp)$/i.test(user)) return own ?? fallback;
    const password = own?.password ?? (named || own ? process.env.URLOP_PASSWORD : undefined) ?? fallback?.password;
    if (password !== undefined) return { user, password };
    const { askHidden } = await import("./terminal/prompt.ts");
    const asking = lastPrompt.then(() => output.holding(() => askHidden(`Password for ${user}@${url.host}: `)));
    lastPrompt = asking;
    return { user, password: await asking };
  }

  return (url) => {
    if (!url.hostname || url.protocol === "mem:" || url.protocol === "file:") return undefined;
    if (!found.has(url.href)) found.set(url.href, find(url));
    return found.get(url.href);
  };
}
