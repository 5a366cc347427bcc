/** An object's version: its ETag without quotes, so that it equals the `version` from a GET or a HEAD. */
export function versionFromEtag(etag = ""): string | undefined {
  return etag.replace(/^\s*W\/|["\s]/g, "") || undefined;
}
