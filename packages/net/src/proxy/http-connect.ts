import type { Duplex } from "node:stream";
import type { ProxyAddress } from "@urlop/core";
import { encodeName, redact, UrlError } from "@urlop/core";
import { hostAndPort } from "../tcp.ts";
import { readByte } from "./read.ts";

const MAX_HEAD_BYTES = 32 * 1024;

/** Opens a tunnel with CONNECT, and Basic authentication if the proxy's URL has a login. */
export async function httpHandshake(stream: Duplex, proxy: ProxyAddress, host: string, port: number): Promise<void> {
  const target = hostAndPort(host, port);
  const login = proxy.user === undefined ? "" : encodeName(`${proxy.user}:${proxy.password ?? ""}`).toString("base64");
  stream.write(
    `CONNECT ${target} HTTP/1.1\r\nHost: ${target}\r\n${login && `Proxy-Authorization: Basic ${login}\r\n`}\r\n`,
  );

  let status = 100;
  let firstLine = "";
  for (let budget = MAX_HEAD_BYTES; status < 200; ) {
    const lines = [""];
    while (lines.length < 2 || lines.at(-2)?.trim() !== "") {
      if (--budget < 0)
        throw new UrlError("LimitExceeded", `the proxy's answer is longer than ${MAX_HEAD_BYTES} bytes`);
      const character = String.fromCharCode(await readByte(stream));
      if (character === "\n") lines.push("");
      else lines[lines.length - 1] += character;
      firstLine = lines[0] ?? "";
      if (!"HTTP/".startsWith(firstLine.slice(0, 5))) throw new UrlError("Parse", "the proxy does not speak HTTP");
    }
    status = Number(/^HTTP\/\S+ +(\d{3})/.exec(firstLine)?.[1] ?? 999);
  }
  if (status < 300) return;

  const detail = redact(redact(firstLine.trim(), proxy.password), login);
  // tinyproxy answers a wrong password with 401.
  if (status === 407 || status === 401) {
    const message = login
      ? "the proxy refused the user or password"
      : "the proxy wants a login; give it as http://user:password@host:port";
    throw new UrlError("LoginIncorrect", message, { detail });
  }
  if (status === 403)
    throw new UrlError("PermissionDenied", `the proxy does not allow a tunnel to ${target}`, { detail });
  // The status goes in the message, since `detail` is reserved for the host's own reply, and the host was not reached.
  throw new UrlError("Connection", `the proxy cannot connect to ${target}: ${detail}`, { temporary: status >= 500 });
}
