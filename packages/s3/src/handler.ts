import { Readable } from "node:stream";
import { type HttpResponse, httpRequest } from "urlop/net";
import { type PutRequest, UrlError } from "urlop/plugin";
import type { S3Context } from "./manifest.ts";
import { uriEncode } from "./uri-encoding.ts";

/** The largest response body other than an object's. A page of 1,000 keys is under 4 MiB. */
const MAX_RESPONSE_SIZE = 32 * 1024 * 1024;
/** The time-out for requests that the SDK makes by itself, such as for a role's credentials. */
const OWN_REQUEST_MS = 30_000;
const SLICE = 1024 * 1024;

/** The parts of an operation's request that stop it and keep it from timing out. */
export type RequestControls = Pick<PutRequest, "signal" | "heartbeat">;

/**
 * The state of one SDK call. It reaches the request handler in the call's options, which the SDK passes through
 * untouched.
 */
export interface Call extends RequestControls, Pick<PutRequest, "pace"> {
  /** Leave the body of a successful response unread in `response`, for the caller to stream. */
  streams?: boolean;
  /** The last response. */
  response?: HttpResponse;
  /** The last response was successful, but had an empty body. */
  isEmpty?: boolean;
  /** The XML namespace of the last response's body. */
  namespace?: string;
}

interface SignedRequest {
  method: string;
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query?: Record<string, string | string[] | null>;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

interface Handled {
  response: { statusCode: number; reason: string; headers: Record<string, string>; body: Readable };
}

/** Carries the SDK's requests over urlop's sockets, so that they obey its proxy, trust, time-out and rate settings. */
export function requestHandler(context: S3Context): {
  handle(request: SignedRequest, options?: { call?: Call }): Promise<Handled>;
} {
  return {
    // A request with no `call` is the SDK's own, to another service, such as for a role's credentials.
    handle: (request, { call } = {}) =>
      handle(context, request, call ?? { signal: AbortSignal.timeout(OWN_REQUEST_MS) }, call === undefined),
  };
}

async function handle(context: S3Context, request: SignedRequest, call: Call, thirdParty: boolean): Promise<Handled> {
  const { method, protocol, hostname, port, path, query = {} } = request;
  const { signal, heartbeat, pace = (chunks) => chunks } = call;
  const headers = Object.entries(request.headers).filter(([name]) => !/^(content-length|expect)$/i.test(name));
  const bytes = typeof request.body === "string" ? Buffer.from(request.body) : (request.body ?? Buffer.alloc(0));
  async function* slices(): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < bytes.length; at += SLICE) yield bytes.subarray(at, at + SLICE);
  }
  const response = await httpRequest(thirdParty ? detached(context) : context, {
    method,
    url: `${protocol}//${hostname}${port ? `:${port}` : ""}${path}${queryText(query)}`,
    thirdParty,
    // Any request may be resent: the steps that are not idempotent check the object afterwards.
    once: false,
    headers: Object.fromEntries(headers),
    body: method === "PUT" || method === "POST" ? { length: bytes.length, chunks: () => pace(slices()) } : undefined,
    signal,
    heartbeat,
  });
  call.response = response;
  const body = call.streams && response.isOk ? Buffer.alloc(0) : await wholeBody(response);
  call.isEmpty = !call.streams && response.isOk && body.length === 0;
  call.namespace = /xmlns="([^"]*)"/.exec(body.toString("latin1", 0, 200))?.[1];
  const { status: statusCode, reason } = response;
  return {
    response: { statusCode, reason, headers: Object.fromEntries(response.headers), body: Readable.from([body]) },
  };
}

/**
 * A copy of the context that is not tied to its instance. The pool shares credentials, so a request for them must
 * outlive the instance that made it.
 */
function detached({ url, settings, credentials, log, prompt, notify }: S3Context): S3Context {
  return { url, settings, credentials, log, prompt, notify };
}

function queryText(query: NonNullable<SignedRequest["query"]>): string {
  const pairs = Object.entries(query).flatMap(([key, values]) =>
    [values].flat().map((value) => uriEncode(key) + (value === null ? "" : `=${uriEncode(value)}`)),
  );
  return pairs.length > 0 ? `?${pairs.sort().join("&")}` : "";
}

/**
 * Reads an XML body, and checks that it is complete. S3 sends its 200 before the work is done, so the document may be
 * cut off, and the SDK's parser does not always notice.
 */
async function wholeBody(response: HttpResponse): Promise<Buffer> {
  // An error response that arrives in the middle of an upload may lose its body.
  const body = await response.bytes(MAX_RESPONSE_SIZE).catch((error: unknown) => {
    if (response.isOk) throw error;
    return Buffer.alloc(0);
  });
  const text = body
    .toString("latin1")
    .replace(/^\s*(<\?xml[^>]*>)?/, "")
    .trim();
  const root = /<([\w:]+)/.exec(text.slice(0, 1000))?.[1];
  const isClosed = new RegExp(`(</${root}\\s*>|<${root}\\b[^<]*/>)$`).test(text.slice(-1000));
  if (response.isOk && text.startsWith("<") && !isClosed)
    throw new UrlError("Connection", "the server's answer was cut short", { temporary: true });
  // The whitespace that S3 sends to keep a slow response alive would hide an error from the SDK.
  return Buffer.from(text, "latin1");
}
