import { type GetRequest, sliced, UrlError } from "@urlop/core";

type Facts = NonNullable<GetRequest["expected"]>;

/** The part of `urlop/net`'s `HttpResponse` that is needed here. */
interface RangeResponse {
  readonly status: number;
  readonly headers: ReadonlyMap<string, string>;
  body(reuse?: boolean): AsyncIterable<Uint8Array>;
  discard(): Promise<void>;
  describeFile(): Facts;
  toError(): UrlError;
}

/** The facts as they are compared. Headers give times only to the second, and an ETag may come with its quotes. */
function comparable({ size, version, modified }: Facts): Record<string, unknown> {
  return {
    size,
    version: version?.replace(/^W\/(?=")|"/g, ""),
    time: modified && new Date(Math.floor(+modified / 1000) * 1000).toJSON(),
  };
}

/** Throws `Integrity` if two descriptions of a file disagree in anything that both have. */
function assertUnchanged(before: Facts, now: Facts): void {
  const current = comparable(now);
  for (const [fact, was] of Object.entries(comparable(before))) {
    const is = current[fact];
    if (was !== undefined && is !== undefined && was !== is)
      throw new UrlError("Integrity", `it changed while it was being copied: its ${fact} was ${was}, and is ${is}`);
  }
}

/**
 * Serves a get over HTTP, with the `rangedReads` trait. `send` makes a GET with `httpRequest`, with `range` as its
 * `Range` header where there is one. This copes with servers that ignore or shorten a range, throws the error for a
 * refusal, and throws `Integrity` if the file changes between ranges. For that, the `size`, `modified` and `version` that
 * your stat and listing give must be those of the GET's Content-Range, Last-Modified and ETag.
 */
export async function* readHttpRange(
  request: GetRequest,
  send: (range: string | undefined) => Promise<RangeResponse>,
): AsyncGenerator<Uint8Array> {
  const { offset = 0, length = Number.POSITIVE_INFINITY, reuseChunks, expected, isPart } = request;
  const end = offset + length;
  let known = offset > 0 || isPart ? expected : undefined;
  for (let at = offset; ; ) {
    const last = Number.isFinite(end) ? Math.max(at, end - 1) : "";
    const response = await send(at > 0 || last !== "" ? `bytes=${at}-${last}` : undefined);
    try {
      if (response.status >= 300 && response.status !== 416) throw response.toError();
      // If-Range is not sent: some servers ignore it, and others drop the range for it.
      const facts = response.describeFile();
      if (known) assertUnchanged(known, facts);
      known ??= facts;
      if (facts.size !== undefined) request.announceSize?.(facts.size);
      if (response.status === 416 && at < (facts.size ?? known.size ?? 0))
        throw new UrlError("Unsupported", "the server refused a range that is within the file");
      if (response.status === 416 || at >= end) return;

      const start = response.status === 206 ? startOf(response) : 0;
      if (start > at) throw new UrlError("Integrity", `the server sent bytes from ${start}, when asked for ${at}`);
      // A transfer does better to start again than to skip: the bytes must come anyway, and nothing is spliced.
      if (response.status !== 206 && at > 0 && expected) throw new UrlError("Unsupported", "the server ignores ranges");
      const before = at;
      for await (const chunk of sliced(response.body(reuseChunks), { offset: at - start, length: end - at })) {
        at += chunk.length;
        yield chunk;
      }
      // A server may send less of a range than was asked for, and is then asked for the rest.
      if (response.status !== 206 || at >= Math.min(end, facts.size ?? known.size ?? end)) return;
      if (at === before) throw new UrlError("Integrity", "the server answered a range with none of its bytes");
    } finally {
      await response.discard();
    }
  }
}

function startOf({ headers }: RangeResponse): number {
  const start = /^bytes[ =]*(\d{1,15})-\d+\//i.exec(headers.get("content-range") ?? "")?.[1];
  if (start === undefined) throw new UrlError("Integrity", "the server sent part of the file, and did not say which");
  return Number(start);
}
