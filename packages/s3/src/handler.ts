import { Readable } from "node:stream";
import { type ProtocolContext, type PutRequest, percentEncode, UrlError } from "@urlop/core";
import { HttpAgent, type HttpResponse } from "@urlop/net/http";

/** The most bytes in an answer that is not an object. A page of 1,000 keys is under 4 MiB. */
const LONGEST_ANSWER = 32 * 1024 * 1024;
/** For the SDK's own requests, such as for a role's keys. */
const OWN_REQUEST_MS = 30_000;
const SLICE = 1024 * 1024;

/** One call to the SDK, as the handler sees it. The SDK hands its options through untouched. */
export interface Call extends Pick<PutRequest, "signal" | "heartbeat" | "pace"> {
  /** The body of a good answer is left in `response`, for the caller to read. */
  streams?: boolean;
  /** The last answer. */
  response?: HttpResponse;
  /** That was a good one with no document in it. */
  isBlank?: boolean;
  /** The XML namespace of its document. */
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
export function requestHandler(
  agent: HttpAgent,
  context: ProtocolContext,
): { handle(request: SignedRequest, options?: { call?: Call }): Promise<Handled> } {
  return {
    handle(request, { call } = {}) {
      if (call) return handle(agent, request, call);
      // The SDK asks for a role's keys whenever they run out, and this instance may have been closed by then.
      const own = new HttpAgent(context, () => false);
      return handle(own, request, { signal: AbortSignal.timeout(OWN_REQUEST_MS) }).finally(() => own.close());
    },
  };
}

async function handle(agent: HttpAgent, request: SignedRequest, call: Call): Promise<Handled> {
  const { method, protocol, hostname, port, path, query = {} } = request;
  const { signal, heartbeat, pace = (chunks) => chunks } = call;
  const headers = Object.entries(request.headers).filter(([name]) => !/^(content-length|expect)$/i.test(name));
  const bytes = typeof request.body === "string" ? Buffer.from(request.body) : (request.body ?? Buffer.alloc(0));
  async function* slices(): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < bytes.length; at += SLICE) yield bytes.subarray(at, at + SLICE);
  }
  const response = await agent.send({
    method,
    origin: new URL(`${protocol}//${hostname}${port ? `:${port}` : ""}`).origin,
    target: path + queryText(query),
    headers: Object.fromEntries(headers),
    body: method === "PUT" || method === "POST" ? { length: bytes.length, chunks: () => pace(slices()) } : undefined,
    signal,
    heartbeat,
  });
  call.response = response;
  const body = call.streams && response.isOk ? Buffer.alloc(0) : await wholeBody(response);
  call.isBlank = !call.streams && response.isOk && body.length === 0;
  call.namespace = /xmlns="([^"]*)"/.exec(body.toString("latin1", 0, 200))?.[1];
  const { status: statusCode, reason } = response;
  return {
    response: { statusCode, reason, headers: Object.fromEntries(response.headers), body: Readable.from([body]) },
  };
}

function queryText(query: NonNullable<SignedRequest["query"]>): string {
  const escaped = (text: string): string => percentEncode(text, /[^\w.~-]+/gu);
  const pairs = Object.entries(query).flatMap(([key, values]) =>
    [values].flat().map((value) => escaped(key) + (value === null ? "" : `=${escaped(value)}`)),
  );
  return pairs.length > 0 ? `?${pairs.sort().join("&")}` : "";
}

/** S3 sends its 200 before the work is done, so a document may break off. The SDK's parser would not always notice. */
async function wholeBody(response: HttpResponse): Promise<Buffer> {
  // A refusal that comes in the middle of an upload may lose its body.
  const body = await response.bytes(LONGEST_ANSWER).catch((error: unknown) => {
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
  // The spaces that keep a slow answer alive would hide an error from the SDK.
  return Buffer.from(text, "latin1");
}
