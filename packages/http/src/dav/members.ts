import { UrlError, type UrlInfo } from "urlop/plugin";
import { startsWith } from "../address.ts";
import type { Resource } from "./multistatus.ts";

const folded = (name = ""): string => name.normalize("NFC").toLowerCase();

/**
 * The collection's path as it appears in the response. A proxy may have changed its prefix, and a file system its case.
 */
function ownNames(paths: readonly string[][], requested: string[]): string[] {
  if (paths.some((names) => startsWith(names, requested))) return requested;
  const top = paths.reduce((least, names) => (names.length < least.length ? names : least));
  const isTop = paths.every((names) => startsWith(names, top));
  return isTop && (top.length === 0 || folded(top.at(-1)) === folded(requested.at(-1))) ? top : requested;
}

/**
 * Yields the members of the collection at `requested`, and then throws if any part of the response was not understood.
 */
export function* membersOf(resources: readonly Resource[], requested: string[]): Generator<UrlInfo> {
  if (resources.length === 0) throw new UrlError("Parse", "the server's listing does not even describe the directory");
  const paths = resources.map(({ names, isRelative }) =>
    isRelative && !(requested.length > 0 && startsWith(names, requested))
      ? [...requested, ...names.filter((name) => name !== ".")]
      : names,
  );
  const own = ownNames(paths, requested);
  const [seen, implied] = [new Set<string>(), new Set<string>()];
  let fault: string | undefined;
  for (const [at, { info, status }] of resources.entries()) {
    const names = paths[at] as string[];
    const [name, ...deeper] = names.slice(own.length);
    if (!startsWith(names, own) || names.slice(own.length).includes(".."))
      fault ??= "it names something outside the directory";
    else if (name === undefined) {
      if (status === 404) throw new UrlError("NotFound", "no such file or directory");
      if (info?.type === "file") throw new UrlError("Failed", "is not a directory");
      // In RFC 6578, a server marks a truncated listing with a 507 on the collection itself.
      if (status >= 300) fault ??= `the server gave ${status} for the directory`;
    } else if (deeper.length > 0) implied.add(name);
    else if (info && !seen.has(name)) {
      seen.add(name);
      yield { name, ...info };
    } else if (!info && status !== 404) fault ??= `the server did not describe ${JSON.stringify(name)}`;
  }
  if ([...implied].some((name) => !seen.has(name)))
    fault ??= "it names something that is not directly in the directory";
  if (fault) throw new UrlError("Parse", `the listing is incomplete: ${fault}`);
}
