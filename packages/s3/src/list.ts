import type { ListObjectsCommandInput, ListObjectsCommandOutput, ListObjectsV2CommandOutput } from "@aws-sdk/client-s3";
import { ignoring, percentDecode, UrlError, type UrlInfo } from "@urlop/core";
import { versionIn } from "@urlop/net/http";
import type { Bucket } from "./bucket.ts";
import type { Call } from "./handler.ts";

/** A page can be empty where it passed only deleted keys, but not for ever. */
const MOST_EMPTY_PAGES = 1000;
const S3RVER_NAMESPACE = "http://doc.s3.amazonaws.com/2006-03-01/";

/** An object, or with no `size` and a last slash a prefix that objects share. */
export interface Listed extends Omit<UrlInfo, "name" | "type"> {
  key: string;
}

type Page = ListObjectsCommandOutput & ListObjectsV2CommandOutput;

const incomplete = (why: string): UrlError => new UrlError("Parse", `the listing is incomplete: ${why}`);
const inKeyOrder = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

function decoded({ EncodingType }: Page, text: string): string {
  return EncodingType === "url" ? percentDecode(text.replaceAll("+", " ")) : text;
}

function listedIn(page: Page): Listed[] {
  if (page.IsTruncated === undefined && page.Name === undefined)
    throw incomplete("the server's answer was not understood");
  const objects = (page.Contents ?? []).map(({ Key = "", Size, LastModified, ETag }) => ({
    key: decoded(page, Key),
    size: Size,
    // Some listings give a fraction of a second, which the object's own headers leave out.
    modified: LastModified && new Date(Math.floor(+LastModified / 1000) * 1000),
    version: versionIn(ETag),
  }));
  return [...objects, ...(page.CommonPrefixes ?? []).map(({ Prefix = "" }) => ({ key: decoded(page, Prefix) }))];
}

/** Yields the keys under a prefix, each once. Keys that are further down may come as a prefix that they share. */
export async function* listKeys(bucket: Bucket, prefix: string, call: Call, pageSize?: number): AsyncGenerator<Listed> {
  const seen = new Set<string>();
  const query = { Bucket: bucket.name, Prefix: prefix, EncodingType: "url", MaxKeys: pageSize } as const;
  yield* paged(bucket, { ...query, Delimiter: "/" }, call, seen);
  // s3rver leaves out a prefix that has no object directly under it.
  if (call.namespace === S3RVER_NAMESPACE) yield* paged(bucket, query, call, seen);
}

/** Where version 2's paging fails, it goes on with version 1's. */
async function* paged(
  bucket: Bucket,
  common: ListObjectsCommandInput,
  call: Call,
  given: Set<string>,
): AsyncGenerator<Listed> {
  const [seen, cursors] = [new Set<string>(), new Set<string>()];
  let cursor: { token?: string; marker?: string } = {};
  let [isOld, emptyPages, lastKey] = [false, 0, ""];
  for (;;) {
    const { token, marker } = cursor;
    const page: Page | undefined = isOld
      ? await bucket.insist(call, (s3, options) => s3.listObjects({ ...common, Marker: marker || undefined }, options))
      : await bucket.retrying(call, () =>
          bucket
            .ask(call, (s3, options) => s3.listObjectsV2({ ...common, ContinuationToken: token }, options))
            // Some clones fail only where they would have to make a token.
            .catch((error: unknown) => (call.response?.status === 500 ? undefined : ignoring("Unsupported")(error))),
        );
    const listed = page ? listedIn(page) : [];
    const fresh = listed.filter(({ key }) => !seen.has(key) && seen.add(key));
    yield* fresh.filter(({ key }) => !given.has(key) && given.add(key));
    if (page && !(page.IsTruncated ?? page.NextContinuationToken ?? page.NextMarker)) return;

    lastKey = fresh.reduce((last, { key }) => (inKeyOrder(key, last) > 0 ? key : last), lastKey);
    emptyPages = fresh.length > 0 ? 0 : emptyPages + 1;
    const isStuck = emptyPages > (listed.length > 0 ? 1 : MOST_EMPTY_PAGES);
    const nextToken = isOld ? undefined : page?.NextContinuationToken;
    if (nextToken && !isStuck && !cursors.has(`token ${nextToken}`)) {
      cursors.add(`token ${nextToken}`);
      cursor = { token: nextToken };
      continue;
    }
    const nextMarker = isOld && page?.NextMarker ? decoded(page, page.NextMarker) : lastKey;
    if (isOld && (isStuck || cursors.has(`marker ${nextMarker}`)))
      throw incomplete("the server says there is more, and gives no way on");
    cursors.add(`marker ${nextMarker}`);
    if (!isOld) emptyPages = 0;
    [isOld, cursor] = [true, { marker: nextMarker }];
  }
}

/** Yields a directory's entries. A name can come twice, as a file and as a directory. */
export async function* listDirectory(bucket: Bucket, prefix: string, call: Call): AsyncGenerator<UrlInfo> {
  const directories = new Set<string>();
  let isThere = prefix === "";
  let misfit: string | undefined;
  for await (const { key, ...facts } of listKeys(bucket, prefix, call)) {
    isThere = true;
    const [name = "", ...rest] = key.slice(prefix.length).split("/");
    // An empty object whose key ends in a slash marks a directory.
    if (key === prefix && !facts.size) continue;
    if (!key.startsWith(prefix) || /^\.{0,2}$/.test(name)) misfit ??= key;
    else if (rest.length === 0) yield { name, type: "file", ...facts };
    else if (!directories.has(name) && directories.add(name)) yield { name, type: "directory" };
  }
  if (misfit !== undefined) throw incomplete(`the key ${JSON.stringify(misfit)} does not fit a tree of files`);
  if (!isThere) throw new UrlError("NotFound", "no such file or directory");
}
