import type { ProtocolRequest, UrlError, UrlInfo } from "@urlop/core";

/** A request's body as a stream. Its length is sent first, since many servers refuse or lose a chunked body. */
export interface HttpBody {
  length: number;
  /** Gives exactly `length` bytes, from the start. Each chunk has been sent when the next is read. */
  chunks(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Set it once `chunks` cannot start again. Until then the request may be sent again on a new connection. */
  readonly isSpent?: boolean;
}

/** The options of `httpRequest`. Spread the protocol's request into them, for its `signal` and `heartbeat`. */
export interface HttpRequestOptions extends Pick<ProtocolRequest, "signal" | "heartbeat"> {
  /** An `http:` or `https:` URL with no login. Its path and query are sent as they are, so they must be escaped. */
  url: string | URL;
  /** The default is GET. */
  method?: string;
  /** `Host` and `Content-Length` are added. With `Expect: 100-continue`, the body waits for the server's go-ahead. */
  headers?: Record<string, string>;
  body?: string | Uint8Array | HttpBody;
  /**
   * Never resend the request, even if a reused connection turns out to be closed. The default is `true` for POST and
   * PATCH.
   */
  once?: boolean;
  /** The server is not the one that the user named, as after a redirect. `tls.pin` and the client certificate are not used. */
  thirdParty?: boolean;
}

/** A response whose body is still to be read. Read the body or call `discard`, or its connection stays taken. */
export interface HttpResponse {
  readonly status: number;
  /** The reason phrase, such as `Not Found`. */
  readonly reason: string;
  /** Whether the status is from 200 to 299. */
  readonly isOk: boolean;
  /** Names are in lower case, values are read as Latin-1, and repeats are joined with commas. */
  readonly headers: ReadonlyMap<string, string>;
  /** The body's length, if the server gave it. */
  readonly length: number | undefined;
  /**
   * Whether the body has a length or is chunked, so that a truncated one throws. If not, it ends when the connection
   * closes.
   */
  readonly isFramed: boolean;
  /** Yields the body as it was sent, not decompressed. With `reuse`, a chunk may be written over once the next is asked for. */
  body(reuse?: boolean): AsyncIterable<Buffer>;
  /** The whole body. One of more than `limit` bytes throws `LimitExceeded`, with `advice` at the end of the message. */
  bytes(limit: number, advice?: string): Promise<Buffer>;
  /** Gives up whatever is left of the body. */
  discard(): Promise<void>;
  /** What the headers of a response to a GET or a HEAD say of the whole file, also where a range was asked for. */
  describeFile(): Pick<UrlInfo, "size" | "modified" | "version">;
  /**
   * The error that the status stands for, such as `NotFound` for 404, with `temporary` and `retryAfter` set. Pass a
   * `status` where the body holds the real one, as in WebDAV.
   */
  toError(status?: number): UrlError;
}
