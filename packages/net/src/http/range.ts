import { type GetRequest, sliced, UrlError } from "@urlop/core";
import { describeFile } from "./describe.ts";
import type { HttpResponse } from "./response.ts";

type Facts = NonNullable<GetRequest["expected"]>;

/** Whether two descriptions disagree in anything that both have. Headers give times only to the second. */
function differ(a: Facts, b: Facts): boolean {
  const marks = ({ size, version, modified }: Facts): unknown[] => [
    size,
    version,
    modified && Math.floor(+modified / 1000),
  ];
  const theirs = marks(b);
  return marks(a).some((mark, at) => mark !== undefined && theirs[at] !== undefined && mark !== theirs[at]);
}

/**
 * Yields what a get asks for. `fetch` sends a GET with a `Range`, if given one, and throws for any status but 2xx and
 * 416. `If-Range` is not sent: some servers ignore it, and others drop the range for it. The validators are compared here.
 */
export async function* readRange(
  request: GetRequest,
  fetch: (range: string | undefined) => Promise<HttpResponse>,
): AsyncGenerator<Uint8Array> {
  const { offset = 0, length = Number.POSITIVE_INFINITY, reuseChunks, expected, isPart } = request;
  const end = offset + length;
  let known = offset > 0 || isPart ? expected : undefined;
  for (let at = offset; ; ) {
    const last = Number.isFinite(end) ? Math.max(at, end - 1) : "";
    const response = await fetch(at > 0 || last !== "" ? `bytes=${at}-${last}` : undefined);
    try {
      const facts = describeFile(response);
      if (known && differ(known, facts)) throw new UrlError("Integrity", "it changed while it was being copied");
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

function startOf({ headers }: HttpResponse): number {
  const start = /^bytes[ =]*(\d{1,15})-\d+\//i.exec(headers.get("content-range") ?? "")?.[1];
  if (start === undefined) throw new UrlError("Integrity", "the server sent part of the file, and did not say which");
  return Number(start);
}
