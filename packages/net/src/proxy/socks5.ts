// The socks package is not used: after the handshake it sets the socket flowing, which loses a server's first bytes
// unless a reader is already attached.
import { isIP } from "node:net";
import type { Duplex } from "node:stream";
import type { ProxyAddress } from "@urlop/core";
import { encodeName, UrlError, type UrlErrorCode } from "@urlop/core";
import { readByte } from "./read.ts";

const VERSION = 5;
const CONNECT = 1;
const METHOD = { none: 0, password: 2 };
const ADDRESS = { ipv4: 1, name: 3, ipv6: 4 };

/** RFC 1928, section 6. */
const REFUSALS: Record<number, [UrlErrorCode, string, UrlError["reason"]?]> = {
  2: ["PermissionDenied", "its rules do not allow it"],
  3: ["Connection", "the network is unreachable"],
  4: ["Connection", "the host is unreachable"],
  5: ["Connection", "connection refused", "ConnectionRefused"],
  6: ["Timeout", "the connection timed out"],
  7: ["Unsupported", "it does not support CONNECT"],
  8: ["Unsupported", "it does not support this kind of address"],
};

/** Opens a tunnel. A name is sent as it is, for the proxy to resolve. */
export async function socks5Handshake(stream: Duplex, proxy: ProxyAddress, host: string, port: number): Promise<void> {
  const methods = proxy.user === undefined ? [METHOD.none] : [METHOD.none, METHOD.password];
  stream.write(Buffer.of(VERSION, methods.length, ...methods));
  if ((await readByte(stream)) !== VERSION) throw new UrlError("Parse", "the proxy does not speak SOCKS5");
  const method = await readByte(stream);
  if (!methods.includes(method)) {
    throw new UrlError("LoginIncorrect", "the proxy wants a login; give it as socks5://user:password@host:port");
  }
  if (method === METHOD.password) {
    stream.write(Buffer.concat([Buffer.of(1), lengthPrefixed(proxy.user), lengthPrefixed(proxy.password)]));
    await readByte(stream);
    if ((await readByte(stream)) !== 0) throw new UrlError("LoginIncorrect", "the proxy refused the user or password");
  }

  stream.write(Buffer.concat([Buffer.of(VERSION, CONNECT, 0), addressOf(host), Buffer.of(port >> 8, port & 0xff)]));
  await readByte(stream);
  const status = await readByte(stream);
  if (status !== 0) {
    const [code, text, reason] = REFUSALS[status] ?? ["Connection", "it failed"];
    const temporary = code === "Connection" || code === "Timeout";
    throw new UrlError(code, `the proxy cannot connect to ${host} port ${port}: ${text}`, { reason, temporary });
  }
  await readByte(stream);
  const type = await readByte(stream);
  const boundLength = type === ADDRESS.ipv4 ? 4 : type === ADDRESS.ipv6 ? 16 : await readByte(stream);
  for (let left = boundLength + 2; left > 0; left--) await readByte(stream);
}

function lengthPrefixed(text = ""): Buffer {
  const bytes = encodeName(text);
  if (bytes.length > 255)
    throw new UrlError("LimitExceeded", "SOCKS5 takes at most 255 bytes for a host, user or password");
  return Buffer.concat([Buffer.of(bytes.length), bytes]);
}

function addressOf(host: string): Buffer {
  if (isIP(host) === 4) return Buffer.of(ADDRESS.ipv4, ...host.split(".").map(Number));
  if (isIP(host) === 0) return Buffer.concat([Buffer.of(ADDRESS.name), lengthPrefixed(host)]);
  const canonical = new URL(`http://[${host}]`).hostname.slice(1, -1);
  const [head = "", tail = ""] = canonical.split("::").map((half) =>
    half
      .split(":")
      .map((group) => group.padStart(4, "0"))
      .join(""),
  );
  return Buffer.concat([Buffer.of(ADDRESS.ipv6), Buffer.from(head + tail.padStart(32 - head.length, "0"), "hex")]);
}
