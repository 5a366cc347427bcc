// HTTP/1.1 over the socket layers. It is not node:http, which allocates and copies each chunk of a body, and cannot
// read a socket into memory that is reused. Nothing that is published depends on that choice.
import { closedSignalOf, type ProtocolContext, UrlError } from "@urlop/core";
import { bodyOf } from "./body.ts";
import type { PreparedRequest } from "./exchange.ts";
import { HttpPool } from "./pool.ts";
import type { HttpRequestOptions, HttpResponse } from "./types.ts";

const pools = new WeakMap<AbortSignal, HttpPool>();

/**
 * Sends one HTTP request for a protocol, whose `context` supplies the proxy, the TLS settings and the log. It follows no
 * redirect, answers no challenge, and resolves for any status. Connections are kept alive until the instance closes,
 * and an idle one does not keep the process alive.
 */
export async function httpRequest(context: ProtocolContext, options: HttpRequestOptions): Promise<HttpResponse> {
  return poolOf(context).send(await prepareRequest(options));
}

/** Opens a connection for a later request. In a protocol's `connect`, it lets a wrong host fail at once, with no retries. */
httpRequest.preconnect = async (
  context: ProtocolContext,
  { url, signal }: Pick<HttpRequestOptions, "url" | "signal">,
): Promise<void> => poolOf(context).preconnect(await prepareRequest({ url, signal }));

function poolOf(context: ProtocolContext): HttpPool {
  const closed = closedSignalOf(context);
  const pool = (closed && pools.get(closed)) ?? new HttpPool(context, closed);
  if (closed) pools.set(closed, pool);
  return pool;
}

async function prepareRequest(options: HttpRequestOptions): Promise<PreparedRequest> {
  const { method = "GET", signal, heartbeat, thirdParty = false } = options;
  // The platform's URL would rewrite the path and the query, and with them a signature.
  const [, site = "", target = ""] = /^(https?:\/\/[^/?#@\\]+)([/?][^#]*)?(?:#.*)?$/is.exec(`${options.url}`) ?? [];
  if (!URL.canParse(site))
    throw new UrlError("InvalidUrl", "an HTTP request needs an http: or https: URL with no login");
  const { origin, host } = new URL(site);
  const given = Object.entries(options.headers ?? {}).filter(
    ([name]) => !/^(content-length|transfer-encoding)$/i.test(name),
  );
  const hasHost = given.some(([name]) => name.toLowerCase() === "host");
  return {
    method,
    origin,
    target: target.startsWith("/") ? target : `/${target}`,
    headers: Object.fromEntries(hasHost ? given : [["Host", host], ...given]),
    body: await bodyOf(options.body ?? (/^(PUT|POST|PATCH)$/.test(method) ? "" : undefined)),
    once: options.once ?? /^(POST|PATCH)$/.test(method),
    thirdParty,
    signal,
    heartbeat,
  };
}
