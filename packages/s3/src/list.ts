import type { ListObjectsCommandInput, ListObjectsCommandOutput, ListObjectsV2CommandOutput } from "@aws-sdk/client-s3";
import { ignoreErrors, UrlError, type UrlInfo } from "urlop/plugin";
import type { Bucket } from "./bucket.ts";
import { versionFromEtag } from "./etag.ts";
import type { Call } from "./handler.ts";
import { uriDecode } from "./uri-encoding.ts";

/** A page is empty when the server scanned only deleted keys. This many in a row mean that paging is stuck. */
const MAX_EMPTY_PAGES = 1000;
const S3RVER_NAMESPACE = "http://doc.s3.amazonaws.com/2006-03-01/";

/** An object, or a common prefix, which has a trailing slash and no `size`. */
export interface Listed extends Omit<UrlInfo, "name" | "type"> {
  key: string;
}

type Page = ListObjectsCommandOutput & ListObjectsV2CommandOutput;

const incomplete = (why: string): UrlError => new UrlError("Parse", `the listing is incomplete: ${why}`);
const inKeyOrder = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

function decoded({ EncodingType }: Page, text: string): string {
  return EncodingType === "url" ? uriDecode(text) : text;
}

function listedIn(page: Page): Listed[] {
  if (page.IsTruncated === undefined && page.Name === undefined)
    throw incomplete("the server's answer was not understood");
  const objects = (page.Contents ?? []).map(({ Key = "", Size, LastModified, ETag }) => ({
    key: decoded(page, Key),
    size: Size,
    // Some listings give a fraction of a second, which the object's own headers leave out.
    modified: LastModified && new Date(Math.floor(+LastModified / 1000) * 1000),
    version: versionFromEtag(ETag),
  }));
  return [...objects, ...(page.CommonPrefixes ?? []).map(({ Prefix = "" }) => ({ key: decoded(page, Prefix) }))];
}

/** Yields each key under a prefix once. Deeper keys may be rolled up into a common prefix. */
export async function* listKeys(bucket: Bucket, prefix: string, call: Call, pageSize?: number): AsyncGenerator<Listed> {
  const seen = new Set<string>();
  const query = { Bucket: bucket.name, Prefix: prefix, EncodingType: "url", MaxKeys: pageSize } as const;
  yield* paged(bucket, { ...query, Delimiter: "/" }, call, seen);
  // s3rver leaves out a prefix that has no object directly under it.
  if (call.namespace === S3RVER_NAMESPACE) yield* paged(bucket, query, call, seen);
}

/** Pages with ListObjectsV2, and continues with ListObjects (version 1) if that is missing or makes no progress. */
async function* paged(
  bucket: Bucket,
  query: ListObjectsCommandInput,
  call: Call,
  yielded: Set<string>,
): AsyncGenerator<Listed> {
  const [seen, cursors] = [new Set<string>(), new Set<string>()];
  let cursor: { token?: string; marker?: string } = {};
  let [usesV1, emptyPages, lastKey] = [false, 0, ""];
  for (;;) {
    const { token, marker } = cursor;
    const page: Page | undefined = usesV1
      ? await bucket.sendWithRetry(call, (s3, options) =>
          s3.listObjects({ ...query, Marker: marker || undefined }, options),
        )
      : await bucket.retrying(call, () =>
          bucket
            .send(call, (s3, options) => s3.listObjectsV2({ ...query, ContinuationToken: token }, options))
            // Some S3-compatible servers fail with a 500 only when they have to make a continuation token.
            .catch((error: unknown) =>
              call.response?.status === 500 ? undefined : ignoreErrors("Unsupported")(error),
            ),
        );
    const listed = page ? listedIn(page) : [];
    const fresh = listed.filter(({ key }) => !seen.has(key) && seen.add(key));
    yield* fresh.filter(({ key }) => !yielded.has(key) && yielded.add(key));
    if (page && !(page.IsTruncated ?? page.NextContinuationToken ?? page.NextMarker)) return;

    lastKey = fresh.reduce((last, { key }) => (inKeyOrder(key, last) > 0 ? key : last), lastKey);
    emptyPages = fresh.length > 0 ? 0 : emptyPages + 1;
    const isStuck = emptyPages > (listed.length > 0 ? 1 : MAX_EMPTY_PAGES);
    const nextToken = usesV1 ? undefined : page?.NextContinuationToken;
    if (nextToken && !isStuck && !cursors.has(`token ${nextToken}`)) {
      cursors.add(`token ${nextToken}`);
      cursor = { token: nextToken };
      continue;
    }
    const nextMarker = usesV1 && page?.NextMarker ? decoded(page, page.NextMarker) : lastKey;
    if (usesV1 && (isStuck || cursors.has(`marker ${nextMarker}`)))
      throw incomplete("the server says there is more, and gives no way on");
    cursors.add(`marker ${nextMarker}`);
    if (!usesV1) emptyPages = 0;
    [usesV1, cursor] = [true, { marker: nextMarker }];
  }
}

/** Yields a directory's entries. A name can come twice, as a file and as a directory. */
export async function* listDirectory(bucket: Bucket, prefix: string, call: Call): AsyncGenerator<UrlInfo> {
  const directories = new Set<string>();
  let isThere = prefix === "";
  let invalidKey: string | undefined;
  for await (const { key, ...facts } of listKeys(bucket, prefix, call)) {
    isThere = true;
    const [name = "", ...rest] = key.slice(prefix.length).split("/");
    // An empty object whose key ends in a slash marks a directory.
    if (key === prefix && !facts.size) continue;
    if (!key.startsWith(prefix) || /^\.{0,2}$/.test(name)) invalidKey ??= key;
    else if (rest.length === 0) yield { name, type: "file", ...facts };
    else if (!directories.has(name) && directories.add(name)) yield { name, type: "directory" };
  }
  if (invalidKey !== undefined) throw incomplete(`the key ${JSON.stringify(invalidKey)} does not fit a tree of files`);
  if (!isThere) throw new UrlError("NotFound", "no such file or directory");
}
