import { unescape as percentDecode } from "node:querystring";
import { domainToASCII } from "node:url";
import { settingError } from "urlop/plugin";
import type { Hop, HostSpec } from "./hop.ts";
import { isNone } from "./keywords.ts";
import { tokensOf } from "./tokens.ts";

/** Captures a jump host's name and port. */
const HOST_AND_PORT = /^(\[[^\]\s]+\]|[^\s:/?\\[\]]+)(?::(\d+))?\/?$/;

/** The hosts that a `ProxyJump` names, with their tokens unexpanded. */
export function jumpsIn(value: string | undefined): HostSpec[] {
  // OpenSSH takes any `#` here for the start of a comment.
  const list = value?.replace(/#.*/s, "").trim();
  return list === undefined || isNone(list) ? [] : list.split(",").map(parseJump);
}

/** Reads `[user@]host[:port]`, or the same as an `ssh:` URL, whose password is ignored. `URL` would end a user at `?`. */
function parseJump(text: string): HostSpec {
  const address = text.trim().replace(/^ssh:\/\//i, "");
  const at = address.lastIndexOf("@");
  const [, name = "", port] = HOST_AND_PORT.exec(address.slice(at + 1)) ?? [];
  const host = /^[ -~]*$/.test(name) ? bareHost(name) : domainToASCII(name);
  if (!host || Number(port) < 1 || Number(port) > 65535)
    throw settingError("ProxyJump must name each host as [user@]host[:port]");
  return { host, port: Number(port) || undefined, user: address.slice(0, Math.max(at, 0)).split(":")[0] || undefined };
}

/** Fills the tokens of a jump host from the hop behind it. That comes after parsing, so a URL's text cannot add a hop. */
export function expandJump({ host, port, user }: HostSpec, behind: Hop): HostSpec {
  const tokens = tokensOf(behind);
  const expand = (text: string): string =>
    text.replace(/%([%hknpr])|(?:%[\da-fA-F]{2})+/g, (escapes, letter?: string) =>
      letter ? (tokens[letter] ?? "") : percentDecode(escapes),
    );
  return { host: expand(host), port, user: user && expand(user) };
}

/** An IPv6 address without the brackets that it has in a URL. */
export function bareHost(host: string): string {
  return host.startsWith("[") ? host.slice(1, -1) : host;
}
